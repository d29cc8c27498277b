using System.Reflection;
using System.Text.RegularExpressions;
using LpsdService.Cli;
using LpsdService.Common;
using LpsdService.Hosting;

namespace LpsdService.Tests.Compatibility;

public sealed class PublicApiTests
{
    private const BindingFlags Declared =
        BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Instance
        | BindingFlags.Static
        | BindingFlags.DeclaredOnly;

    [Theory]
    [InlineData("Lpsd")]
    [InlineData("Lpsd.Formats")]
    public void EveryPublicMemberOfALibraryRemains(string library) =>
        AssertKept($"{library}.txt", Assembly.Load(library).GetExportedTypes().SelectMany(FactsOf));

    [Fact]
    public void EverySettingRemains() =>
        AssertKept(
            "settings.txt",
            [
                .. typeof(LpsdOptions).GetProperties().Select(setting => $"Lpsd:{setting.Name}"),
                .. typeof(LimitOptions).GetProperties().Select(setting => $"Lpsd:Limits:{setting.Name}"),
                .. typeof(GwoscOptions).GetProperties().Select(setting => $"Lpsd:Gwosc:{setting.Name}"),
            ]
        );

    [Fact]
    public void EveryOptionOfTheCommandLineAndFieldOfARequestFileRemains()
    {
        IEnumerable<string> OptionsOf(string command) =>
            Regex
                .Matches(CommandLine.Parse([.. command.Split()[1..], "--help"]).Answer!, @"(?m)(?<=^  (-., )*)--[a-z]+")
                .Select(option => $"{command} {option}");

        AssertKept(
            "command-line.txt",
            [
                .. OptionsOf("lpsd-service"),
                .. OptionsOf("lpsd-service search"),
                .. typeof(RequestFile).GetProperties().Select(field => $"request file: {Spelling.Of(field.Name)}"),
                .. typeof(ImportSettings)
                    .GetProperties()
                    .Select(field => $"request file: import.{Spelling.Of(field.Name)}"),
            ],
            since: 2
        );
    }

    [Fact]
    public void AnInterfaceMayNotGainAMemberToImplement()
    {
        var facts = FactsOf(typeof(Lpsd.ISampleSource)).ToList();
        var withoutRead = facts.Where(fact => !fact.Contains(" Read(", StringComparison.Ordinal)).ToList();

        Assert.StartsWith("New: Lpsd.ISampleSource demands", Assert.Single(Contract.Breaks(withoutRead, facts)));
        Assert.StartsWith("Gone: Lpsd.ISampleSource has", Assert.Single(Contract.Breaks(facts, withoutRead)));
    }

    private static void AssertKept(string file, IEnumerable<string> facts, int since = 1)
    {
        var present = facts.Distinct().Order(StringComparer.Ordinal).ToList();
        Assert.All(Frozen.Texts(file, string.Join('\n', present), since), frozen =>
            Contract.AssertKept(frozen.Split('\n', StringSplitOptions.RemoveEmptyEntries), present)
        );
    }

    private static IEnumerable<string> FactsOf(Type type)
    {
        var methods = type.GetMethods(Declared)
            .Concat<MethodBase>(type.GetConstructors(Declared))
            .Where(method => method.IsPublic || method.IsFamily || method.IsFamilyOrAssembly)
            .ToList();
        var fields = type.GetFields(Declared).Where(field => field is { IsPublic: true, IsSpecialName: false });
        var required = type.GetProperties()
            .Where(property =>
                property.CustomAttributes.Any(attribute => attribute.AttributeType.Name == "RequiredMemberAttribute")
            );
        return
        [
            $"{type}",
            $"{type} extends {type.BaseType?.ToString() ?? "nothing"}",
            .. type.IsSealed ? [] : new[] { $"{type} can be derived from" },
            .. type.GetInterfaces()
                .Where(contract => contract.IsVisible)
                .Select(contract => $"{type} implements {contract}"),
            .. methods.Select(method => $"{type} has {Signature(method)}"),
            .. fields.Select(field =>
                $"{type} has {field.FieldType} "
                + $"{field.Name}{(field.IsLiteral ? $" = {field.GetRawConstantValue()}" : "")}"
            ),
            .. methods
                .Where(method => method.IsAbstract)
                .Select(method => Contract.Demand($"{type}", Signature(method))),
            .. required.Select(property => Contract.Demand($"{type}", property.Name)),
        ];
    }

    private static string Signature(MethodBase method)
    {
        var parameters = method
            .GetParameters()
            .Select(parameter =>
                $"{parameter.ParameterType} "
                + $"{parameter.Name}{(parameter.IsOptional ? $" = {parameter.DefaultValue ?? "default"}" : "")}"
            );
        var modifiers = (method.IsPublic ? "" : "protected ") + (method.IsStatic ? "static " : "");
        var result = (method as MethodInfo)?.ReturnType.ToString() ?? "new";
        return $"{modifiers}{result} {method.Name}({string.Join(", ", parameters)})";
    }
}
