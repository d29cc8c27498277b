using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Architecture.Tests;

/// <summary>A place where code in one folder names a type, or an extension method, of another.</summary>
internal sealed record Import(string File, int Line, string Name, string DeclaringFile)
{
    public string From => FolderOf(File);

    public string To => FolderOf(DeclaringFile);

    /// <summary>"." for a project's root.</summary>
    public static string FolderOf(string file) => file.Contains('/') ? file[..file.LastIndexOf('/')] : ".";

    public override string ToString() => $"{File}:{Line} uses {Name} of {DeclaringFile}";
}

/// <summary>
/// Finds imports with the compiler. The using lines would miss some: a name may be written in full or come from an
/// enclosing namespace, and public types keep their namespace wherever their file lies.
/// </summary>
internal static class Imports
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using Microsoft.AspNetCore.Builder;
        global using Microsoft.AspNetCore.Http;
        global using Microsoft.AspNetCore.Routing;
        global using Microsoft.Extensions.DependencyInjection;
        """;

    /// <param name="sources">The text of each file of a project, by its path within the project.</param>
    public static List<Import> In(string project, IReadOnlyDictionary<string, string> sources)
    {
        var trees = sources.Select(source => CSharpSyntaxTree.ParseText(source.Value, path: source.Key)).ToList();
        var compilation = CSharpCompilation.Create(
            project,
            [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            AssembliesBut(project)
        );
        var declared = trees.SelectMany(tree => tree.GetRoot().DescendantNodes()).Select(ImportableName).ToHashSet();
        return
        [
            .. trees
                .AsParallel()
                .AsOrdered()
                .SelectMany(tree => ImportsOf(compilation.GetSemanticModel(tree), declared)),
        ];
    }

    private static IEnumerable<MetadataReference> AssembliesBut(string project) =>
        from path in ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
        where Path.GetFileNameWithoutExtension(path) != project
        select MetadataReference.CreateFromFile(path);

    private static string? ImportableName(SyntaxNode node) =>
        node switch
        {
            BaseTypeDeclarationSyntax type => type.Identifier.Text,
            DelegateDeclarationSyntax type => type.Identifier.Text,
            MethodDeclarationSyntax { ParameterList.Parameters: [var first, ..] } method
                when first.Modifiers.Any(SyntaxKind.ThisKeyword) => method.Identifier.Text,
            _ => null,
        };

    private static IEnumerable<Import> ImportsOf(SemanticModel model, HashSet<string?> declared) =>
        from name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
        where declared.Contains(name.Identifier.Text)
        let found = model.GetSymbolInfo(name)
        let symbol = found.Symbol ?? found.CandidateSymbols.FirstOrDefault()
        where symbol is INamedTypeSymbol or IMethodSymbol
        from declaration in symbol.DeclaringSyntaxReferences.Take(1)
        let line = name.GetLocation().GetLineSpan().StartLinePosition.Line + 1
        let import = new Import(model.SyntaxTree.FilePath, line, name.Identifier.Text, declaration.SyntaxTree.FilePath)
        where import.From != import.To
        select import;
}
