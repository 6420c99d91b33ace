using Fvrl.Models;
using Fvrl.Random;

namespace Fvrl.Tests.Models;

public sealed unsafe class DirectLoopTests
{
    [Fact]
    public void It_calls_the_level_that_the_interface_would_however_that_is_declared()
    {
        (string Name, int Size)[] states = [("a", 1), ("bcd", 20), ("", 300)];
        double[] LevelsOf(ISimulator<(string, int)> simulator)
        {
            double* values = stackalloc double[] { -1, -1, -1, -1 };
            DirectLoop<(string, int)>.Of(simulator.Level)(ref states[0], states.Length, values);
            return new Span<double>(values, 4).ToArray();
        }

        Assert.Equal([0, 0, 0, -1], LevelsOf(new Silent()));
        Assert.Equal([1, 3, 0, -1], LevelsOf(new Parent()));
        Assert.Equal([2, 23, 300, -1], LevelsOf(new Child()));
        Assert.Equal([7, 140, 2100, -1], LevelsOf(new Scaled<int>(7)));
        Assert.Equal([7, 140, 2100, -1], LevelsOf(new Scaled<string>(7)));
    }

    private class Silent : ISimulator<(string Name, int Size)>
    {
        public (string Name, int Size) Start => default;

        public Transition<(string Name, int Size)> Step((string Name, int Size) state, RandomStream random) => default;
    }

    private class Parent : Silent, ISimulator<(string Name, int Size)>
    {
        public virtual double Level((string Name, int Size) state) => state.Name.Length;
    }

    private sealed class Child : Parent
    {
        public override double Level((string Name, int Size) state) => base.Level(state) + state.Size;
    }

    private readonly struct Scaled<T>(double factor) : ISimulator<(string Name, int Size)>
    {
        public (string Name, int Size) Start => default;

        public Transition<(string Name, int Size)> Step((string Name, int Size) state, RandomStream random) => default;

        double ISimulator<(string Name, int Size)>.Level((string Name, int Size) state) => factor * state.Size;
    }
}
