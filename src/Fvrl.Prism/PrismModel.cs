using System.Globalization;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Properties;
using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;

namespace Fvrl.Prism;

/// <summary>
/// A CTMC or DTMC in the PRISM language that has been read and checked. Safe to share between threads.
/// </summary>
public sealed class PrismModel
{
    private readonly Declaration[] syntax;
    private readonly PropertyFile? properties;
    private readonly PrismOptions options;
    private readonly Place start, propertiesStart;

    private PrismModel(Declaration[] syntax, PropertyFile? properties, PrismOptions options)
    {
        (this.syntax, this.properties, this.options) = (syntax, properties, options);
        (start, propertiesStart) = (new Place(options.FileName, 1, 1), new Place(options.PropertiesFileName, 1, 1));
        IsContinuous = ChainReader.IsContinuous(syntax, start);
        Declaration[] declarations = GivenConstants.Apply(syntax, options.Constants);
        Declaration[] definitions = GivenConstants.Apply(properties?.Definitions ?? [], options.Constants);
        GivenConstants.Check(declarations, definitions, options.Constants, start);

        var terms = new TermBuilder(start);
        var faults = new Faults(terms);
        Binder = new Binder(terms, faults);
        Array.ForEach(Array.FindAll(
            declarations, each => each is ConstantSyntax or FormulaSyntax or LabelSyntax), Binder.Declare);
        Chain chain = new ChainReader(declarations, start, Binder, terms, faults).Read();
        Transitions = new Transitions(chain);

        Array.ForEach(definitions, Binder.Declare);
        Binder.BuiltInLabels["deadlock"] = Transitions.IsDeadlocked;
        Binder.BuiltInLabels["init"] = chain.Starts?.Value
            ?? terms.All(chain.Variables.Select(variable => terms.Has(variable, variable.Read(chain.Initial))));
        Variables = [.. chain.Variables.Select(variable => variable.Name)];
    }

    /// <summary>Whether it is a CTMC rather than a DTMC.</summary>
    public bool IsContinuous { get; }

    /// <summary>The variables' names: the globals, and then each module's. These are the model's coordinates.</summary>
    public IReadOnlyList<string> Variables { get; }

    /// <summary>The properties of the property file, as they were written and without their names.</summary>
    public IReadOnlyList<string> Properties => [.. properties?.Properties.Select(each => each.Text) ?? []];

    /// <summary>
    /// Whether <see cref="Query"/> needs no argument: the file has one property, or one long-run property.
    /// </summary>
    public bool HasDefaultProperty =>
        properties?.Properties is { } all && (all.Count == 1 || all.Count(each => each.IsLongRun) == 1);

    internal Binder Binder { get; }

    internal Transitions Transitions { get; }

    /// <summary>Reads a model.</summary>
    /// <exception cref="PrismException">
    /// The text is not valid, is beyond what is read, or leaves a constant open.
    /// </exception>
    public static PrismModel Parse(string text, PrismOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        options ??= new PrismOptions();
        return DeepStack.Run(() => new PrismModel(
            ModelGrammar.Read(text, options.FileName),
            options.Properties is null ? null : PropertyFile.Read(options.Properties, options.PropertiesFileName),
            options));
    }

    /// <summary>The same model with other values for some constants. Its text is not read again.</summary>
    /// <param name="constants">As in <see cref="PrismOptions.Constants"/>. The others keep their values.</param>
    /// <exception cref="PrismException">There is no such constant, or the model is not valid with a value.</exception>
    public PrismModel With(IReadOnlyDictionary<string, string> constants)
    {
        ArgumentNullException.ThrowIfNull(constants);
        var all = constants.UnionBy(options.Constants, constant => constant.Key).ToDictionary();
        return DeepStack.Run(() => new PrismModel(syntax, properties, options with { Constants = all }));
    }

    /// <summary>Reads a property, such as <c>S=? [ condition ]</c> or <c>P=? [ F&lt;=T goal ]</c>.</summary>
    /// <param name="property">
    /// Its text, or its name or number (from 1) in the property file. Null stands for that file's only property,
    /// or its only long-run one.
    /// </param>
    /// <exception cref="PrismException">
    /// The property is not valid, is not there, or is of a kind that is not read.
    /// </exception>
    public PrismQuery Query(string? property = null) => Work(() =>
    {
        PropertyText chosen = property is null ? OnlyProperty() : FindProperty(property);
        return new PrismQuery(
            this, chosen.Text, new PropertyBinder(Binder, Transitions, properties?.Properties ?? []).Bind(chosen));
    });

    internal T Work<T>(Func<T> work) => Transitions.Chain.Work(work);

    private PropertyText OnlyProperty() => properties?.Properties.FindAll(each => each.IsLongRun) switch
    {
        null => throw start.Error($"No property is given. Give one, as in --property 'S=? [ {ExampleCondition()} ]'."),
        [var only] => only,
        _ => properties.Properties switch
        {
            [] => throw propertiesStart.Error($"The file holds no property."),
            [var only] => only,
            var several => throw propertiesStart.Error(
                $"The file holds {several.Count} properties. Choose one with --property, by its name or number: ",
                $"{string.Join(", ", several.Take(10).Select(Call))}."),
        },
    };

    private string ExampleCondition() =>
        Transitions.Chain.Variables is [var first, ..] ? first.Show(first.High) : "true";

    private string Call(PropertyText property) =>
        property.Name?.Text ?? (properties!.Properties.IndexOf(property) + 1).ToString(CultureInfo.InvariantCulture);

    private PropertyText FindProperty(string property)
    {
        const string Source = "property";
        string name = property.Trim().Trim('"');
        List<PropertyText> listed = properties?.Properties ?? [];
        if (listed.Find(each => each.Name?.Text == name) is { } named)
        {
            return named;
        }

        if (properties is not null && name.AsSpan().IndexOfAny("[\"(") < 0)
        {
            return int.TryParse(name, CultureInfo.InvariantCulture, out int number) && number >= 1
                && number <= listed.Count
                ? listed[number - 1]
                : throw propertiesStart.Error(
                    $"The file has no property '{name}'.{Spelling.Suggest(name, listed.Select(Call))}");
        }

        return PropertyFile.Read(property, Source) is { Definitions: [], Properties: [var only] }
            ? only
            : throw new Place(Source, 1, 1).Error($"Give exactly one property, such as S=? [ {ExampleCondition()} ].");
    }
}
