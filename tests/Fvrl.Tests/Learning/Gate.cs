using Fvrl.Learning;
using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Tests.Learning;

/// <summary>
/// Two queues in series that admit a job while they hold fewer than the threshold. A refusal costs 1, and a job that
/// finds the second queue full costs the penalty. The cost falls steeply with the threshold, and then is flat for good.
/// </summary>
internal sealed class Gate : IAdmissionSimulator<Gate.Line>
{
    private const double Arrivals = 1, FirstService = 2, SecondService = 3, AllRates = 6, Penalty = 1e3;
    private const int Room = 20;

    public Line Start => default;

    public int Asking(Line state) => state.HasArrival ? 0 : -1;

    public int Jobs(Line state, int jobClass) => state.First + state.Second;

    public double Level(Line state) => state.Second + state.First;

    public Transition<Line> Step(Line state, int action, RandomStream random)
    {
        double cost = state.HasArrival && action == 0 ? 1 : 0, draw = AllRates * random.NextDouble();
        (int first, int second) = (state.First + action, state.Second);
        if (draw >= Arrivals + FirstService)
        {
            second = Math.Max(0, second - 1);
        }
        else if (draw >= Arrivals && first > 0)
        {
            cost += second == Room ? Penalty : 0;
            (first, second) = (first - 1, Math.Min(Room, second + 1));
        }

        return new(new Line(first, second, draw < Arrivals), 1 / AllRates, cost);
    }

    internal readonly record struct Line(int First, int Second, bool HasArrival);
}
