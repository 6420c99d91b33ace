using System.Text.Json.Nodes;
using Fvrl.Models;
using Fvrl.Running;

namespace Fvrl.Cli.ModelFiles;

/// <summary>A model that has been read and checked. A command tests for the classes that it can work on.</summary>
internal abstract class ModelFile
{
    /// <summary>A few words for the head of a summary, such as "M/M/1/40 queue".</summary>
    public abstract string Title { get; }

    /// <summary>The commands that take it, to advise whoever tries another.</summary>
    public abstract string[] Commands { get; }

    /// <summary>
    /// The properties that each get a row of the result, or none if one thing is asked. For each in turn,
    /// <see cref="IEstimable.Ask"/> finds it in <see cref="Invocation.Row"/>.
    /// </summary>
    public virtual IReadOnlyList<RowProperty> RowProperties => [];

    /// <summary>The result's <c>model</c>, which tells it from any other. Its format sets it.</summary>
    public JsonObject Description { get; set; } = [];

    /// <summary>The keys of the description that the user did not give.</summary>
    public string[] DefaultKeys { get; set; } = [];

    /// <summary>What in the model is allowed, but is unlikely to be what was meant.</summary>
    public virtual IEnumerable<string> Warnings => [];

    /// <summary>This model as what a command works on, or else the error of <see cref="Unfit"/>.</summary>
    public T As<T>(Invocation call)
        where T : class => this as T ?? throw Unfit(call);

    /// <summary>Refuses any option that has not been read by now, as one that does not suit this model.</summary>
    public void RefuseUnread(Invocation call) => call.RefuseUnread($"this model ({Title})");

    /// <summary>The error for a command that does not take this model.</summary>
    public InputException Unfit(Invocation call) => new(
        $"'fvrl {call.Command.Name}' does not take this model ({Title}). Use "
        + string.Join(" or ", Commands.Where(name => name != call.Command.Name).Select(name => $"'fvrl {name}'"))
        + (call.Command.Name == "learn" && this is IEstimable ? ", or name its constants to learn with --vary." : "."));
}

/// <summary>A model file that <c>fvrl estimate</c> takes, and <c>fvrl exact</c> too.</summary>
internal interface IEstimable
{
    /// <summary>Reads the options that say what is wanted, such as --measure.</summary>
    Estimand Ask(Invocation call);
}

/// <summary>A long-run rate to be found.</summary>
/// <param name="Quantity">Its name in the summary, such as "blocking".</param>
/// <param name="Model">Makes the model whose answer it is.</param>
/// <param name="Exact">Solves for it, or throws an <see cref="InputException"/> that says why not.</param>
internal sealed record Estimand(string Quantity, Func<Model> Model, Func<Figure> Exact)
{
    /// <summary>Whether <see cref="Model"/> has taken --level into account.</summary>
    public bool HasReadLevel { get; init; }

    /// <summary>The exact value to show beside an estimate, or null where it would take more than a moment.</summary>
    public Func<Figure?> CheapExact { get; init; } = () => null;

    /// <summary>For a question about a wait or a response, the tail that a report draws.</summary>
    public TimeTail? Tail { get; init; }

    /// <summary>Adds fields, lines or warnings of its own to the result of either command.</summary>
    public Action<Result>? Annotate { get; init; }

    /// <summary>The same, after <see cref="Exact"/> alone. It sets the status of a solution that is in doubt.</summary>
    public Action<Result>? AnnotateExact { get; init; }

    /// <summary>The same, from what a run found.</summary>
    public Action<Result, Estimate>? AnnotateEstimate { get; init; }
}

/// <summary>The share of jobs that take longer than each time.</summary>
/// <param name="At">Asks for it at one time.</param>
/// <param name="End">The last time worth drawing, given the main answer.</param>
internal sealed record TimeTail(Func<double, Estimand> At, Func<double, double> End);
