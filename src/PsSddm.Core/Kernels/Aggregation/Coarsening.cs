namespace PsSddm.Kernels.Aggregation;

/// <summary>How large a level's groups may grow, which depends on how well it smooths.</summary>
/// <param name="Bounds">For each pass of pairing, the bound on a join. Higher coarsens faster and converges more slowly.</param>
/// <param name="GroundedShare">A row whose excess is this share of its diagonal needs no coarser level.</param>
internal sealed record Coarsening(float[] Bounds, double GroundedShare)
{
    /// <summary>Above what the rows in a grid's corners have: with groups for them the next level is a grid too.</summary>
    private const double GridShare = 0.6;

    /// <summary>A diagonal counts as at least this many of its row's heaviest edge. Otherwise the rows of a free boundary pair first, and put a grid's groups out of step.</summary>
    public float LeastRivals { get; init; }

    /// <summary>Groups of about four.</summary>
    public static Coarsening ForSweeps { get; } = new([8, 8], 0.3);

    /// <summary>For a solid grid: groups of 2 × 2 × 2.</summary>
    public static Coarsening ByEight { get; } = new([8, 8, 5], GridShare);

    /// <summary>For a first level: groups of 4 × 4 where it is flat. Where it is solid the last pass only joins the fragments that uneven weights leave.</summary>
    public static Coarsening BySixteen { get; } = new([8, 8, 5, 5], GridShare);

    /// <summary>For the flat levels below, groups of 2 × 2: a second level of 4 × 4 costs a fifth more iterations.</summary>
    public static Coarsening ByFour { get; } = new([8, 8], GridShare);
}
