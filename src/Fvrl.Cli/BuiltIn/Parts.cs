namespace Fvrl.Cli.BuiltIn;

/// <summary>
/// One instance of each class in the tool that implements <typeparamref name="T"/>, by name. Commands, model kinds and
/// the like are added by writing such a class. Instances are shared, so they hold no state.
/// </summary>
internal static class Parts<T>
{
    public static readonly T[] All = Find();

    private static T[] Find()
    {
        Type[] types = Array.FindAll(
            typeof(Parts<T>).Assembly.GetTypes(), type => !type.IsAbstract && type.IsAssignableTo(typeof(T)));
        Array.Sort(types, (a, b) => string.CompareOrdinal(a.Name, b.Name));
        return Array.ConvertAll(types, type => (T)Activator.CreateInstance(type)!);
    }
}
