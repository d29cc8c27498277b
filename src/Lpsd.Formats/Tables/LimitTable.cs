using System.Text.RegularExpressions;
using Lpsd.Formats.Errors;

namespace Lpsd.Formats.Tables;

/// <summary>
/// A published limit, as the AxionLimits compilation keeps them. Its files for different couplings have the same names
/// and titles, and only the header tells them apart: "mass [eV] d_e" in ScalarPhoton, and "mass [eV] d_me" in
/// ScalarElectron.
/// </summary>
internal static partial class LimitTable
{
    private const string ElectronMassCoupling = "d_me";
    private const string TensorCoupling = "alpha";

    /// <summary>
    /// A digitised curve may step back a little, so this share of its steps in one direction is order.
    /// </summary>
    private const double OrderedShare = 0.9;

    /// <param name="column">The user's choice among several curves.</param>
    public static TableContent Read(TextTable table, string? column)
    {
        var namedMass = table.ColumnNamed("mass", "m_", "m [", "m (");
        var startsWithCoupling =
            table.Names is [var firstName, _]
            && (PhotonCoupling().IsMatch(firstName) || ElectronCoupling().IsMatch(firstName));
        var mass = namedMass ?? (startsWithCoupling ? 1 : 0);

        // A file may say in a comment, and not in a column's name, that it holds d_me.
        var confirmsOnly =
            table.Columns == 2
            && column is not null
            && (ElectronCoupling().IsMatch(column) || column == TensorCoupling);
        var value = table.ValueColumn(mass, confirmsOnly ? null : column, usual: table.ColumnNamed("d_e"));
        var otherCoupling = OtherCouplingOf(
            table,
            table.Columns == 2 ? table.Header : table.Names.ElementAtOrDefault(value),
            column
        );

        List<Point> points =
        [
            .. table
                .Each()
                .Select(row =>
                    new Point(row.Numbers[mass], row.Numbers[value]) is { Mass: > 0, Coupling: > 0 } point
                    && double.IsFinite(point.Mass + point.Coupling)
                        ? point
                        : throw row.Error("must hold a positive mass in eV and a positive coupling.")
                ),
        ];
        var used = WithoutOutline(namedMass is null && mass == 0 ? WithMassFirst(points) : points);
        if (used.Count < 2)
        {
            throw TableErrors.Mismatch(TableKind.Limits, "has fewer than two points");
        }

        if (used.TrueForAll(point => point.Mass > CurveTables.BetweenMassAndFrequency))
        {
            throw TableErrors.Mismatch(TableKind.Limits, "has masses that are too large for an ultralight field");
        }

        var title = table.Preamble.Where(line => line.Length > 0).ToList() is [var first, _, ..] ? first : "";
        return new TableContent
        {
            Columns =
            [
                [.. used.Select(point => point.Mass)],
                [.. used.Select(point => point.Coupling)],
            ],
            Title = TableContent.TitleOf(title.TrimStart('#', '%', ' ', '"').TrimEnd(',', ';', '"')),
            OtherCoupling = otherCoupling,
        };
    }

    /// <summary>
    /// An interferometer measures 1/Λ_γ + 1/Λ_e, so its limit holds for d_e and d_me alike. That of another experiment
    /// does not, and no factor converts it. It may be drawn beside ours, but only on request and under its own name.
    /// </summary>
    /// <param name="label">The words that stand above the chosen column.</param>
    private static string? OtherCouplingOf(TextTable table, string? label, string? column)
    {
        label ??= "";
        var namesPhoton = PhotonCoupling().IsMatch(label);
        var namesElectron =
            ElectronCoupling().IsMatch(label) || (table.Columns == 2 && table.Preamble.Any(ElectronCoupling().IsMatch));
        var ofOtherModel = namesPhoton || namesElectron ? null : CouplingOfOtherModel(label, column);
        var namesOther = !namesPhoton && !namesElectron && ofOtherModel is null && ForeignCoupling().IsMatch(label);
        if (MassWord().IsMatch(table.Header) && (namesOther || OtherMassUnit().IsMatch(table.Header)))
        {
            throw TableErrors.Mismatch(
                TableKind.Limits,
                $"has the header {Excerpt.Of(table.Header)}, which names another coupling or unit"
            );
        }

        if (ofOtherModel is not null)
        {
            return ofOtherModel;
        }

        var isAskedFor = column is not null && ElectronCoupling().IsMatch(column);
        if (namesPhoton)
        {
            return isAskedFor && !ElectronCoupling().IsMatch(label)
                ? throw new InputException(
                    "The file holds a limit on d_e, not on d_me. Leave out the parameter column."
                )
                : null;
        }

        if (namesElectron && column is null)
        {
            throw new InputException(
                "The file holds a limit on d_me, the coupling to the electron's mass, and not on d_e. "
                    + "Give the file for d_e, which AxionLimits keeps in ScalarPhoton; "
                    + "or set the parameter column to d_me, and plots will draw it under that name."
            );
        }

        return namesElectron || isAskedFor ? ElectronMassCoupling : null;
    }

    /// <summary>
    /// The gauge couplings of dark photons, and a tensor's alpha. That is also the strength of any fifth force, so it
    /// is taken only on request.
    /// </summary>
    private static string? CouplingOfOtherModel(string label, string? column) =>
        GaugeCoupling().Match(label) switch
        {
            { Success: true } match => match.Groups["lepton"].Success ? "g_B-L" : "g_B",
            _ when column == TensorCoupling && label.Contains(TensorCoupling, StringComparison.Ordinal) =>
                TensorCoupling,
            _ => null,
        };

    /// <summary>
    /// Limits on d lie many decades above their mass in eV. Where the first column is the larger throughout, the two
    /// are swapped if only the second is in order. If the first is in order, it may be a frequency.
    /// </summary>
    private static List<Point> WithMassFirst(List<Point> points)
    {
        if (points.Count < 2 || points.Exists(point => point.Mass <= point.Coupling))
        {
            return points;
        }

        if (IsOrdered(points.Select(point => point.Coupling)) && !IsOrdered(points.Select(point => point.Mass)))
        {
            return points.ConvertAll(point => new Point(point.Coupling, point.Mass));
        }

        throw TableErrors.Mismatch(
            TableKind.Limits,
            "starts its rows with numbers that are too large for an ultralight field's mass. "
                + "If its columns are swapped, put the header 'd_e mass' above them"
        );
    }

    private static bool IsOrdered(IEnumerable<double> values)
    {
        var logarithms = values.Select(value => Math.Log(value)).ToList();
        var steps = logarithms.Zip(logarithms.Skip(1), (one, next) => next - one).ToList();
        return Math.Abs(steps.Sum()) > OrderedShare * steps.Sum(Math.Abs);
    }

    /// <summary>
    /// The first and last rows often only close the outline of the excluded region, far above the curve.
    /// </summary>
    private static List<Point> WithoutOutline(List<Point> points)
    {
        static int Closing(Point end, Point neighbour) =>
            end.Mass == neighbour.Mass && end.Coupling > neighbour.Coupling ? 1 : 0;
        return points.Count < 3 ? points : points[Closing(points[0], points[1])..^Closing(points[^1], points[^2])];
    }

    [GeneratedRegex(@"\bd_\{?e\b", RegexOptions.IgnoreCase)]
    private static partial Regex PhotonCoupling();

    [GeneratedRegex(@"\bd_?\{?m_?\{?e\b", RegexOptions.IgnoreCase)]
    private static partial Regex ElectronCoupling();

    [GeneratedRegex(@"\bg_?\{?B(?<lepton>[-−_]?L)?\b")]
    private static partial Regex GaugeCoupling();

    /// <summary>Those of axions and dark photons, the scalar's other couplings, and the scale Λ.</summary>
    [GeneratedRegex(@"\b[dg]_|\b(g|ga[a-z]+|chi|epsilon|alpha|lambda|mixing|f_a)\b|[χεαΛ]", RegexOptions.IgnoreCase)]
    private static partial Regex ForeignCoupling();

    [GeneratedRegex(@"\bm(ass|_|\b)|eV\b", RegexOptions.IgnoreCase)]
    private static partial Regex MassWord();

    /// <summary>Also the GeV⁻¹ of a coupling that is not dimensionless.</summary>
    [GeneratedRegex(@"\b(mu|[afpnuµμmkMG])eV\b")]
    private static partial Regex OtherMassUnit();

    private readonly record struct Point(double Mass, double Coupling);
}
