using static System.FormattableString;

namespace Fvrl.Models;

/// <summary>The largest and smallest values that the built-in families take.</summary>
public static class Limits
{
    /// <summary>The largest capacity, and the most servers.</summary>
    public static int Capacity => 1_000_000;

    /// <summary>The most classes in a loss network.</summary>
    public static int Classes => 64;

    /// <summary>The most links in a loss network.</summary>
    public static int Links => 64;

    /// <summary>The most stations in a network of queues.</summary>
    public static int Stations => 64;

    /// <summary>The smallest arrival or service rate.</summary>
    public static double SmallestRate => 1e-100;

    /// <summary>The largest arrival or service rate.</summary>
    public static double LargestRate => 1e100;

    /// <summary>The largest cost of one rejection.</summary>
    public static double Cost => 1e290;

    internal static double CheckRate(double rate, string name) => rate >= SmallestRate && rate <= LargestRate
        ? rate
        : throw new ModelException(
            Invariant($"The {name} is {rate}; it must be from {SmallestRate} to {LargestRate}."));

    internal static int CheckCount(int count, int least, string name) => count >= least && count <= Capacity
        ? count
        : throw new ModelException(Invariant($"The {name} is {count}; it must be from {least} to {Capacity:N0}."));

    internal static double CheckCost(double cost, string name) => cost >= 0 && cost <= Cost
        ? cost
        : throw new ModelException(Invariant($"The {name} is {cost}; it must be from 0 to {Cost}."));
}
