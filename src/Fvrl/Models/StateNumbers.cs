using System.Linq.Expressions;

namespace Fvrl.Models;

/// <summary>The numbers that describe a user's state: what the pilot watches, and a level is learned from.</summary>
/// <param name="Names">What each is called.</param>
/// <param name="Read">Writes them all.</param>
internal sealed record StateNumbers<TState>(string[] Names, Action<TState, double[]> Read);

/// <summary>Makes them.</summary>
internal static class StateNumbers
{
    public static StateNumbers<TState> Given<TState>(IReadOnlyDictionary<string, Func<TState, double>> numbers)
    {
        string[] names = [.. numbers.Keys.Order(StringComparer.Ordinal)];
        Func<TState, double>[] readers = [.. names.Select(name => numbers[name])];
        return new(names, (state, values) =>
        {
            for (int i = 0; i < readers.Length; i++)
            {
                values[i] = readers[i](state);
            }
        });
    }

    /// <summary>Finds them in the state's fields, and compiles their reading.</summary>
    /// <param name="example">A state, which shows how long its lists are and what its fields really hold.</param>
    public static StateNumbers<TState> FoundIn<TState>(TState example)
    {
        ParameterExpression state = Expression.Parameter(typeof(TState));
        ParameterExpression values = Expression.Parameter(typeof(double[]));
        var finder = new NumberFinder(values);
        Expression body = Expression.Block(
            Expression.Call(typeof(Array).GetMethod(nameof(Array.Clear), [typeof(Array)])!, values),
            finder.Read(state, example, "", depth: 0));
        return new([.. finder.Names], Expression.Lambda<Action<TState, double[]>>(body, state, values).Compile());
    }
}
