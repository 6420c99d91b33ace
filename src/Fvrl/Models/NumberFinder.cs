using System.Collections;
using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Fvrl.Models;

/// <summary>
/// Writes the code that reads a value's numbers: its numeric, boolean and enum fields, each collection's count, and
/// the items of arrays and lists. Whatever is null or missing reads as 0.
/// </summary>
internal sealed class NumberFinder(ParameterExpression values)
{
    private const int MostNumbers = 512, MostDepth = 4;

    // Of a list that starts empty, such as a queue's jobs, those at the head matter most.
    private const int ItemsOfAnEmptyList = 2;

    private const BindingFlags Own =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public List<string> Names { get; } = [];

    public Expression Read(Expression value, object? example, string name, int depth)
    {
        Type type = value.Type.IsValueType ? value.Type : example?.GetType() ?? value.Type;
        if (Names.Count == MostNumbers || depth > MostDepth || HoldsNoNumbers(type))
        {
            return Expression.Empty();
        }

        ParameterExpression own = Expression.Variable(type);
        Expression inside = IsNumber(type) ? Write(own, name) : Expression.Block(
            typeof(void), [Expression.Empty(), .. Parts(own, example, name, depth)]);
        return Expression.Block(
            typeof(void),
            [own],
            value.Type.IsValueType
                ? Expression.Block(Expression.Assign(own, value), inside)
                : Expression.IfThen(
                    Expression.TypeIs(value, type),
                    Expression.Block(Expression.Assign(own, Expression.Convert(value, type)), inside)));
    }

    private static bool HoldsNoNumbers(Type type) =>
        type == typeof(string) || type == typeof(char) || type == typeof(nint) || type == typeof(nuint)
        || type.IsPointer || type.IsFunctionPointer || type.IsByRefLike || type.IsAssignableTo(typeof(Delegate))
        || type.IsAssignableTo(typeof(MemberInfo)) || type.IsAssignableTo(typeof(System.Random));

    private static bool IsNumber(Type type) =>
        type.IsPrimitive || type.IsEnum || type == typeof(decimal) || type == typeof(Half);

    private static Type? Implemented(Type type, Type generic) => type.GetInterfaces().Append(type)
        .FirstOrDefault(each => each.IsGenericType && each.GetGenericTypeDefinition() == generic);

    private static IEnumerable<FieldInfo> Fields(Type? type) =>
        type is null ? [] : Fields(type.BaseType).Concat(type.GetFields(Own).OrderBy(field => field.MetadataToken));

    private static TItem InlineItem<TArray, TItem>(TArray array, int index) =>
        Unsafe.Add(ref Unsafe.As<TArray, TItem>(ref array), index);

    private static TItem GridItem<TItem>(Array grid, int index) => index < grid.Length
        ? Unsafe.Add(
            ref Unsafe.As<byte, TItem>(ref System.Runtime.InteropServices.MemoryMarshal.GetArrayDataReference(grid)),
            index)
        : default!;

    private static MethodInfo Helper(string name, params Type[] types) =>
        typeof(NumberFinder).GetMethod(name, BindingFlags.Static | BindingFlags.NonPublic)!.MakeGenericMethod(types);

    private List<Expression> Parts(ParameterExpression own, object? example, string name, int depth)
    {
        Type type = own.Type;
        object? ExampleOf(int item) => (example as IEnumerable)?.Cast<object?>().ElementAtOrDefault(item);
        List<Expression> Items(int count, Func<int, Expression> item, Func<int, Expression>? isThere = null) =>
            [.. Enumerable.Range(0, Math.Min(count, MostNumbers)).Select(i => Expression.IfThen(
                isThere?.Invoke(i) ?? Expression.Constant(true),
                Read(item(i), ExampleOf(i), $"{name}[{i}]", depth + 1)))];

        if (type.GetCustomAttribute<InlineArrayAttribute>() is { } inline)
        {
            MethodInfo item = Helper(nameof(InlineItem), type, Fields(type).First().FieldType);
            return Items(inline.Length, i => Expression.Call(item, own, Expression.Constant(i)));
        }

        if (type.IsArray && !type.IsSZArray)
        {
            MethodInfo item = Helper(nameof(GridItem), type.GetElementType()!);
            return Items((example as Array)?.Length ?? 0, i => Expression.Call(item, own, Expression.Constant(i)));
        }

        // A struct such as ImmutableArray is read through its fields, as it may be uninitialised.
        if (!type.IsValueType && CountOf(own) is { } count)
        {
            int length = (example as IEnumerable)?.Cast<object?>().Count() ?? 0;
            Expression Has(int i) => Expression.LessThan(Expression.Constant(i), count);
            return [Write(count, $"{name}.Count"), .. Implemented(type, typeof(IReadOnlyList<>)) is { } list
                ? Items(Math.Max(length, ItemsOfAnEmptyList), i => ItemOf(own, list, i), Has)
                : []];
        }

        // A property's field is named <Property>k__BackingField.
        return [.. Fields(type).Select(field => Read(
            Expression.Field(own, field),
            example is null || Nullable.GetUnderlyingType(type) is not null ? null : field.GetValue(example),
            $"{name}.{field.Name.TrimStart('<').Split('>')[0]}",
            depth + 1))];
    }

    private static Expression ItemOf(Expression own, Type list, int index) => own.Type.IsArray
        ? Expression.ArrayIndex(own, Expression.Constant(index))
        : Expression.Property(Expression.Convert(own, list), "Item", Expression.Constant(index));

    private static Expression? CountOf(Expression own) => own.Type.IsArray
        ? Expression.ArrayLength(own)
        : own.Type.Namespace?.StartsWith("System.Collections", StringComparison.Ordinal) == true
            && own.Type.GetProperty("Count") is { } count ? Expression.Property(own, count)
        : Implemented(own.Type, typeof(IReadOnlyCollection<>)) is { } collection
            ? Expression.Property(Expression.Convert(own, collection), "Count")
        : null;

    private Expression Write(Expression number, string name)
    {
        if (Names.Count == MostNumbers)
        {
            return Expression.Empty();
        }

        Names.Add(name is "" ? "state" : name.TrimStart('.'));
        number = number.Type.IsEnum ? Expression.Convert(number, number.Type.GetEnumUnderlyingType()) : number;
        return Expression.Assign(
            Expression.ArrayAccess(values, Expression.Constant(Names.Count - 1)),
            number.Type == typeof(bool)
                ? Expression.Condition(number, Expression.Constant(1.0), Expression.Constant(0.0))
                : Expression.Convert(number, typeof(double)));
    }
}
