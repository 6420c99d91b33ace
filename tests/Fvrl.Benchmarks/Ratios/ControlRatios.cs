using Fvrl.Evaluation;
using Fvrl.Learning;
using Fvrl.Learning.SinglePath;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Benchmarks.Ratios;

/// <summary>The learners of values under rare failures, and the single-path learners of policies.</summary>
internal sealed class ControlRatios : IRatios
{
    private const long Steps = 10_000_000;
    private static readonly RunSettings OneThread = new() { Threads = 1, MaxTime = null };

    public string Name => "control";

    public void Measure(Bench bench)
    {
        RareEventChain chain = new RandomChain().Draw(1);
        foreach (EvaluationMethod method in Enum.GetValues<EvaluationMethod>())
        {
            var options = new EvaluationOptions { Method = method, TraceDecay = 0.7 };
            Report(
                bench,
                $"{method}, one path, lambda 0.7",
                steps => PolicyEvaluation.Learn(chain, options with { Steps = steps }).Curve[^1].Steps);
            Report(bench, $"{method}, sweeps", steps =>
                PolicyEvaluation.Estimate(
                    chain, options, OneThread with { MaxEvents = steps, Precision = 1e-6 }).Estimate.Events);
        }

        var link = new CallLink(new LossNetwork(10, [new(1.8, 0.6), new(1.6, 0.5), new(1.4, 0.4)]), [1, 2, 4]);
        foreach (SinglePathMethod method in Enum.GetValues<SinglePathMethod>())
        {
            // The learning alone, without the estimate that follows it.
            var process = new DecisionProcess<CallState>(link, new SigmoidPolicy(3));
            Report(bench, $"{method}, call admission", steps => new SinglePathAscent<CallState>(
                process, [8, 8, 8], new() { Method = method, Transitions = steps }, null).TakeSteps(
                    OneThread, null).Events);
        }
    }

    // The first run lets the compiler finish. An object for each step would show as 24 bytes or more.
    private static void Report(Bench bench, string name, Func<long, long> run)
    {
        run(Steps / 2);
        long before = GC.GetAllocatedBytesForCurrentThread(), events = 0;
        bench.ReportSpeed(name, () => events = run(Steps));
        Bench.Report(
            name, (double)(GC.GetAllocatedBytesForCurrentThread() - before) / events, "bytes allocated for each step");
    }
}
