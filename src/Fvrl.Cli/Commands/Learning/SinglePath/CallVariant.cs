using System.CommandLine;
using Fvrl.Analytic;
using Fvrl.Cli.Commands.Solving;
using Fvrl.Cli.Families;

namespace Fvrl.Cli.Commands.Learning.SinglePath;

/// <summary>
/// <c>fvrl exact</c> on a call-admission problem: a policy's revenue, the idealised ascent, or the optimum.
/// </summary>
internal sealed class CallVariant : IExactVariant
{
    private const double UsualAscent = 20;

    private static readonly Option<long?> Ascend =
        Options.Integer("--ascend", "For call admission: first take N steps up the exact gradient.", 1, 10_000);

    public IEnumerable<Symbol> Symbols => [OptimumVariant.Option, PaperMethod.Theta, Ascend, PaperMethod.StepSize];

    public Result? Solve(ModelFile file, Invocation call)
    {
        if (!CallProblem.IsOne(file) || call.IsGiven(Measure.Option))
        {
            return null;
        }

        var problem = CallProblem.Of(file, "fvrl exact");
        var result = new Result(file.Title);
        try
        {
            return call.Get(OptimumVariant.Option) ? Optimum(problem, call, result) : Policy(problem, call, result);
        }
        catch (ArgumentException exception) when (exception.ParamName is "capacity" or "classes")
        {
            throw new InputException(
                $"The link is too large to solve: the limit is {CallAdmission.MostSize:N0} states times classes, and "
                + "less where rates are far apart. 'fvrl learn' has no such limit.");
        }
    }

    private static Result Policy(CallProblem problem, Invocation call, Result result)
    {
        (int capacity, CallClass[] classes, double steepness) =
            (problem.Network.Capacity, problem.Classes, problem.Policy.Steepness);
        double[] theta = problem.ReadTheta(call);
        long? iterations = call.Get(Ascend);

        // The default is a share of what the curvature allows, which grows with the revenue on offer.
        double offered = classes.Sum(job => job.ArrivalRate * job.Reward);
        double stepSize = iterations is null
            ? 0
            : call.Get(PaperMethod.StepSize, offered > 0 ? UsualAscent * Math.Pow(1.5 / steepness, 2) / offered : 1);
        call.RefuseUnread(iterations is null ? "call admission without --ascend" : "--ascend");
        if (iterations is not null)
        {
            double[][] path = CallAdmission.ascend(capacity, classes, steepness, stepSize, (int)iterations, theta);
            theta = path[^1].All(double.IsFinite)
                ? path[^1]
                : throw new InputException("The ascent diverged. Lower --step-size.");
            result.Table = new Table(["step", "revenue", .. theta.Select((_, index) => $"theta_{index + 1}")]);
            foreach ((int step, double[] point) in path.Index())
            {
                result.Table.Add([step, problem.Revenue(point), .. point.Cast<object>()]);
            }

            result.Set("path", result.Table.ToJson());
        }

        double[] gradient = CallAdmission.gradient(capacity, classes, steepness, theta);
        return result.SetExact("revenue", Figure.Of(problem.Revenue(theta)))
            .Set("theta", theta)
            .Set("gradient", gradient)
            .Say("theta", string.Join(", ", theta.Select(value => Plain.Number(value))))
            .Say("gradient", string.Join(", ", gradient.Select(value => Plain.Number(value))));
    }

    // The best policy may depend on the mix of calls, so for each class it is summed up by two occupancies.
    private static Result Optimum(CallProblem problem, Invocation call, Result result)
    {
        call.RefuseUnread(OptimumVariant.Option.Name);
        (int capacity, CallClass[] classes) = (problem.Network.Capacity, problem.Classes);
        BestAdmission best = CallAdmission.optimum(capacity, classes);
        int[] occupied = [.. best.States.Select(state => state.Zip(classes, (calls, job) => calls * job.Size).Sum())];
        var summary = new Table("class", "always_below", "never_from");
        var thresholds = new List<int>();
        foreach ((int c, CallClass job) in classes.Index())
        {
            ILookup<bool, int> choices = Enumerable.Range(0, occupied.Length)
                .Where(state => occupied[state] + job.Size <= capacity && best.States[state][c] < job.MostCalls)
                .ToLookup(state => best.Accepts[state][c], state => occupied[state]);
            int never = choices[true].DefaultIfEmpty(-1).Max() + 1;
            thresholds.Add(choices[false].Append(never).Min());
            summary.Add(problem.Network.Classes[c].Name ?? $"{c + 1}", thresholds[c], never);
        }

        result.Table =
            new Table([.. classes.Select((_, c) => $"calls_{c + 1}"), .. classes.Select((_, c) => $"accept_{c + 1}")]);
        foreach ((int[] state, bool[] accepts) in best.States.Zip(best.Accepts))
        {
            result.Table.Add([.. state.Cast<object>(), .. accepts.Cast<object>()]);
        }

        return result.SetExact("best revenue", Figure.Of(best.Revenue))
            .Set("thresholds", thresholds)
            .Set("policy", summary.ToJson())
            .Set("states", best.States.Length)
            .Say("policy", "accepts by the units busy, as below; --out FILE.csv gives every state")
            .Show(summary);
    }
}
