using BenchmarkDotNet.Running;
using Fvrl.Benchmarks.Ratios;

// `ratios [BASELINE.c] [GROUP...]` times whole jobs beside a C loop. Anything else goes to BenchmarkDotNet.
if (args is ["ratios", .. var words])
{
    // A group's name is a plain word, and a file's has an extension.
    return words is [var source, .. var groups] && Path.HasExtension(source)
        ? Bench.Run(source, groups)
        : Bench.Run(Path.Join(AppContext.BaseDirectory, "baseline.c"), words);
}

BenchmarkSwitcher.FromAssembly(typeof(Bench).Assembly).Run(args);
return 0;
