using System.CommandLine;
using Fvrl.Analytic;
using Fvrl.Cli.Commands.Solving;
using Fvrl.Exploration;

namespace Fvrl.Cli.Commands.Exploration;

/// <summary><c>fvrl exact</c> on a random walk or a Lévy process: as much as its options allow to be said.</summary>
internal sealed class ExactPassage : IExactVariant
{
    public IEnumerable<Symbol> Symbols => BarrierOptions.All;

    public Result? Solve(ModelFile file, Invocation call)
    {
        if (file is not ProcessFile model)
        {
            return null;
        }

        double? barrier =
            call.Get(BarrierOptions.Barrier), budget = barrier is null ? null : call.Get(BarrierOptions.Budget);
        long copies = barrier is null ? 1 : call.Get(BarrierOptions.Copies, 1);
        Restart? restart = budget is null ? null : BarrierOptions.ReadRestart(call);
        call.RefuseUnread(
            $"this model ({file.Title})"
                + (barrier is null ? " without --barrier" : budget is null ? " without --budget" : ""));

        Result result = new Result(file.Title).Set("exact", null).Set("log10", null);
        if (barrier is not { } level)
        {
            return model.AddTheory(result, null, null);
        }

        AddChance(result, model, level, budget, copies, restart);
        model.AddTheory(result, level, budget);
        if (Confined.applies(model.Motion, level))
        {
            double rate = Confined.decayRate(model.Motion, level);
            var moment = Figure.FromLn(Confined.momentLn(model.Motion, level, Cramer.root(model.Motion)));
            result.Set("decay_rate", rate).Set("exponential_moment", moment)
                .Say(
                    "quasi-stationary law",
                    $"decay rate {Plain.Number(rate, 10)}, exponential moment {moment.ToString(10)}");
        }

        return result;
    }

    private static void AddChance(
        Result result, ProcessFile model, double barrier, double? budget, long copies, Restart? restart)
    {
        double asymptoticLn = budget is null
            ? Passage.everLn(model.Motion, barrier)
            : Passage.asymptoticLn(model.Motion, barrier, budget.Value / copies);
        var asymptotic = Figure.FromLn(Passage.anyOfLn(copies, asymptoticLn));
        Figure? exact = budget is { } time ? model.Exact(barrier, time, copies, restart)
            : model.Process is GaussianWalk ? null : asymptotic;
        if (exact is not null)
        {
            result.SetExact(budget is null ? "chance ever" : "chance", exact);
        }
        else if (restart is null)
        {
            result.Warnings.Add(
                "This chance has no closed form. Its asymptotic value holds only for a distant barrier; 'fvrl "
                + "explore' estimates it.");
        }
        else
        {
            throw new InputException(
                "With restarts, the chance is known exactly only for --restart qsd, on Brownian motion or on a +1/-1 "
                + "walk with a barrier above 1. Use 'fvrl explore'.");
        }

        if (restart is null && (budget is not null || exact is null))
        {
            result.Set("asymptotic", asymptotic).Set("asymptotic_log10", asymptotic.Log10)
                .Say("asymptotic", asymptotic.ToString());
        }
    }
}
