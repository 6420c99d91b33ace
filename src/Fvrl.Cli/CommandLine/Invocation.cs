using System.Collections.Concurrent;
using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json.Nodes;

namespace Fvrl.Cli.CommandLine;

/// <summary>
/// One run of one command. Options and files are read through it, so that it knows the resolved settings, which options
/// went unused, and which files must not be overwritten.
/// </summary>
internal sealed class Invocation(ToolCommand command, ParseResult parse, Host host) : IDisposable
{
    private static readonly string[] Incidental =
        ["--json", "--out", "--report", "--threads", "--checkpoint", "--shard", "--step-timeout"];

    private readonly HashSet<Symbol> read = [];
    private readonly List<OutputFile> outputs = [];
    private readonly Dictionary<Type, object> attached = [];
    private readonly ConcurrentStack<IDisposable> owned = [];
    private CancellationToken? cancellation;

    public ToolCommand Command => command;

    public Host Host => host;

    /// <summary>The call whose result is delivered: this one, or the one that a merge repeats.</summary>
    public Invocation Subject
    {
        get => field ?? this;
        set;
    }

    /// <summary>A command line, without the tool's name, that gives the same numbers and writes no file.</summary>
    public IEnumerable<string> RepeatingArguments => parse.CommandResult.Children.SelectMany(given => given switch
    {
        ArgumentResult => given.Tokens.Select(token => token.Value),
        OptionResult { Implicit: false, Option: var option } when !Incidental.Contains(option.Name) =>
            given.Tokens.Count == 0
                ? [option.Name]
                : given.Tokens.SelectMany(token => new[] { option.Name, token.Value }),
        _ => [],
    }).Prepend(command.Name);

    /// <summary>The text of each input file, by its path.</summary>
    public Dictionary<string, string> Sources { get; private set; } = [];

    /// <summary>Whether the call comes from a share, and not from the user. Nothing that it names may be run.</summary>
    public bool IsReplay { get; private set; }

    /// <summary>Whether the model is a program, which may depend on more than its <see cref="Model"/> tells.</summary>
    public bool RunsCode { get; set; }

    /// <summary>The result's <c>settings</c>. <c>Get</c> fills it; add what is resolved in other ways.</summary>
    public JsonObject Settings { get; } = [];

    /// <summary>
    /// The keys that the user left at their defaults, as <c>settings.seed</c> or <c>model.class.1.size</c>. Saved work
    /// from a build that lacked one of them still belongs to this job.
    /// </summary>
    public HashSet<string> Defaults { get; } = [];

    /// <summary>The command's own defaults for options that a model reads, in place of the model's.</summary>
    public Dictionary<Option, string> Fallbacks { get; } = [];

    /// <summary>The result's <c>model</c>.</summary>
    public JsonObject? Model { get; set; }

    /// <summary>The row that is being computed, in a result that has several.</summary>
    public Row? Row { get; set; }

    /// <summary>What is worth knowing about the model that was last loaded, for its result.</summary>
    public string[] Warnings { get; set; } = [];

    /// <summary>Cancelled by Ctrl-C or another signal. Work that does not heed it in time is abandoned.</summary>
    public CancellationToken Cancellation => cancellation ??= host.ListenForStop();

    public Deadline Deadline { get; } = new();

    public ProgressDisplay Progress =>
        LazyInitializer.EnsureInitialized(ref field, () => new ProgressDisplay(host, Deadline));

    /// <summary>
    /// For work in parts: makes the result of the parts that are done, in case a later one has to be abandoned. It is
    /// called from another thread, so it may use only values that no longer change.
    /// </summary>
    public Func<Result>? ResultSoFar { get; set; }

    /// <summary>The options and arguments that were given and that nothing has read.</summary>
    public IEnumerable<string> UnreadOptions => parse.CommandResult.Children.Select(given => given switch
    {
        OptionResult { Implicit: false, Option: var option } when !read.Contains(option) => option.Name,
        ArgumentResult { Tokens: [var first, ..], Argument: var argument } when !read.Contains(argument) =>
            $"The argument {Plain.Quote(first.Value)}",
        _ => null,
    }).OfType<string>();

    public bool Offers(Option option) => parse.CommandResult.Command.Options.Contains(option);

    public bool IsGiven(Option option) => parse.GetResult(option) is OptionResult { Implicit: false };

    /// <summary>Reads an option that has no bearing on the numbers, and so is no setting.</summary>
    public T? Peek<T>(Option<T> option)
    {
        read.Add(option);
        return IsGiven(option) ? parse.GetValue(option) : default;
    }

    /// <summary>Reads an option, and notes it in the settings if it was given.</summary>
    public T? Get<T>(Option<T> option) => IsGiven(option) ? Note(option, Peek(option)) : default;

    /// <summary>Reads an option, and notes it or its default in the settings.</summary>
    public T Get<T>(Option<T?> option, T fallback)
        where T : struct => Note(option, Peek(option) ?? fallback);

    /// <inheritdoc cref="Get{T}(Option{T?}, T)"/>
    public string Get(Option<string?> option, string fallback) =>
        Note(option, Peek(option) ?? Fallbacks.GetValueOrDefault(option, fallback));

    public T? Get<T>(Argument<T> argument)
    {
        read.Add(argument);
        return parse.GetValue(argument);
    }

    /// <summary>Refuses any option that has not been read by now. Call it last before the long work.</summary>
    public void RefuseUnread(string context)
    {
        if (UnreadOptions.FirstOrDefault() is { } name)
        {
            throw new InputException($"{name} does not apply to {context}. Leave it out.");
        }
    }

    /// <summary>Reads an input file, however it was saved, or standard input for "-". Each is read once.</summary>
    public SourceText ReadText(string path, int mostMegabytes = SourceText.MostMegabytes)
    {
        if (!IsReplay && !Sources.ContainsKey(path))
        {
            Sources[path] = ReadWithoutCopy(path, mostMegabytes).Text;
        }

        return new SourceText(
            SourceText.NameOf(path),
            Sources.GetValueOrDefault(path) ?? throw new InputException($"The share lacks its copy of {path}."));
    }

    /// <summary>The same for a file that is no part of the model, such as a result.</summary>
    public SourceText ReadWithoutCopy(string path, int mostMegabytes)
    {
        Protect(path);
        return SourceText.Read(path, mostMegabytes, host.OpenInput);
    }

    /// <summary>Refuses to go on if an output would replace this file.</summary>
    public void Protect(string path)
    {
        if (outputs.Find(output => output.IsAt(path)) is { } clash)
        {
            throw new InputException($"{clash.Option} would overwrite {path}, which is an input. Choose another name.");
        }
    }

    /// <summary>Makes the call read these texts in place of files.</summary>
    public void UseSources(Dictionary<string, string> sources) => (IsReplay, Sources) = (true, sources);

    /// <summary>The call's one <typeparamref name="T"/>, which a higher layer makes on first use.</summary>
    public T Once<T>(Func<T> create)
        where T : class => (T)(attached.GetValueOrDefault(typeof(T)) ?? (attached[typeof(T)] = create()));

    /// <summary>Has something disposed of when the call ends.</summary>
    public T Own<T>(T resource)
        where T : IDisposable
    {
        owned.Push(resource);
        return resource;
    }

    /// <summary>Checks now that a file can be written later. Reserve outputs before reading inputs.</summary>
    public OutputFile Reserve(string path, string option)
    {
        if (outputs.Find(output => output.IsAt(path)) is { } clash)
        {
            throw new InputException($"{clash.Option} and {option} both name {path}. Give each its own file.");
        }

        outputs.Add(OutputFile.Check(path, option));
        return outputs[^1];
    }

    /// <summary>Writes a line to standard error.</summary>
    public void Tell(string message) => Progress.Tell(Plain.Lines(message));

    public void Dispose()
    {
        while (owned.TryPop(out IDisposable? resource))
        {
            resource.Dispose();
        }

        Progress.Dispose();
        outputs.ForEach(output => output.Dispose());
    }

    private T Note<T>(Option option, T value)
    {
        if (Offers(option))
        {
            string name = Spelling.Fold(option.Name[2..]);
            Settings[name] = ResultJson.From(value);
            Defaults.UnionWith(IsGiven(option) ? [] : [$"settings.{name}"]);
        }

        return value;
    }
}
