namespace PsSddm.Tests.HardGraphs;

/// <summary>An unweighted graph with a recipe. It may have repeated edges and self-loops, and need not be connected.</summary>
internal sealed record Shape(string Recipe, int Size, List<(int From, int To)> Edges)
{
    /// <summary>Keeps the edges within a few dozen a vertex, even in a product of cliques.</summary>
    private const int LargestClique = 48;

    private const int DeepestRecipe = 3;

    /// <summary>A random tree of products, joins, necklaces and lifts, with at most <paramref name="size"/> vertices.</summary>
    public static Shape Draw(int size, Random random, int depth = 0)
    {
        if (size < 6 || depth == DeepestRecipe || random.Next(depth == 0 ? 6 : 2) == 0)
        {
            return Simple(size, random);
        }

        Shape Part(int partSize) => Draw(partSize, random, depth + 1);
        int factor = (int)Math.Exp(Math.Log(2) + (random.NextDouble() * Math.Log((size + 1) / 4.0)));
        int share = random.Next(1, size), copies = random.Next(2, Math.Min(6, size / 2));
        return random.Next(4) switch
        {
            0 => Product(Part(factor), Part(size / factor)),
            1 => Join(Part(share), Part(size - share), random),
            2 => Necklace(Part(factor), Part(size / factor), random),
            _ => Lift(Part(size / copies), copies, random),
        };
    }

    private static Shape Simple(int size, Random random) => random.Next(size <= LargestClique ? 10 : 8) switch
    {
        0 => Tree("path", size, vertex => vertex - 1),
        1 => Tree("binary tree", size, vertex => (vertex - 1) / 2),
        2 => Tree("random tree", size, random.Next),
        3 => Tree("star", size, _ => 0),
        4 => Grid(size, 2),
        5 => Grid(size, 3),
        6 => new($"expander {size}", size, [.. Enumerable.Range(0, random.Next(2, 4)).SelectMany(_ => Ring(Shuffled(size, random)))]),
        7 => new($"hubs {size}", size, [.. Enumerable.Range(0, 3 * size).Select(i => (i / 3, (int)(i / 3 * Math.Pow(random.NextDouble(), 3))))]),
        _ => new($"clique {size}", size, [.. from a in Enumerable.Range(0, size) from b in Enumerable.Range(0, a) select (a, b)]),
    };

    public static int[] Shuffled(int size, Random random)
    {
        int[] order = [.. Enumerable.Range(0, size)];
        random.Shuffle(order);
        return order;
    }

    private static IEnumerable<(int, int)> Ring(int[] order) => order.Select((vertex, i) => (vertex, order[(i + 1) % order.Length]));

    private static Shape Tree(string name, int size, Func<int, int> parent) =>
        new($"{name} {size}", size, [.. Enumerable.Range(1, size - 1).Select(vertex => (vertex, parent(vertex)))]);

    /// <summary>The first <paramref name="size"/> points of the smallest cube that has as many.</summary>
    private static Shape Grid(int size, int dimensions)
    {
        int side = (int)Math.Ceiling(Math.Pow(size, 1.0 / dimensions));
        List<(int, int)> edges = [];
        for (int axis = 0, stride = 1; axis < dimensions; axis++, stride *= side)
        {
            edges.AddRange(Enumerable.Range(0, size).Where(point => point / stride % side > 0).Select(point => (point, point - stride)));
        }

        return new($"{dimensions}-D grid {size}", size, edges);
    }

    private static Shape Product(Shape outer, Shape inner) => new(
        $"product({outer.Recipe}, {inner.Recipe})",
        outer.Size * inner.Size,
        [.. Copies(inner, outer.Size), .. from edge in outer.Edges from i in Enumerable.Range(0, inner.Size) select ((edge.From * inner.Size) + i, (edge.To * inner.Size) + i)]);

    /// <summary>Two graphs side by side, with anything from one random edge between them to one for each vertex of the smaller.</summary>
    private static Shape Join(Shape left, Shape right, Random random)
    {
        int bridges = (int)Math.Pow(Math.Min(left.Size, right.Size), random.NextDouble());
        return new(
            $"join({left.Recipe}, {right.Recipe})",
            left.Size + right.Size,
            [
                .. left.Edges,
                .. right.Edges.Select(edge => (left.Size + edge.From, left.Size + edge.To)),
                .. Enumerable.Range(0, bridges).Select(_ => (random.Next(left.Size), left.Size + random.Next(right.Size))),
            ]);
    }

    /// <summary>A bead for each vertex of the thread, and a few random edges between the beads of each of its edges.</summary>
    private static Shape Necklace(Shape thread, Shape bead, Random random)
    {
        int links = random.Next(1, 4);
        int Within(int vertex) => (vertex * bead.Size) + random.Next(bead.Size);
        return new(
            $"necklace({thread.Recipe}, {bead.Recipe})",
            thread.Size * bead.Size,
            [.. Copies(bead, thread.Size), .. from edge in thread.Edges from _ in Enumerable.Range(0, links) select (Within(edge.From), Within(edge.To))]);
    }

    /// <summary>Copies of a graph, in which some or all of the edges are permuted among the copies.</summary>
    private static Shape Lift(Shape shape, int copies, Random random)
    {
        double twisted = random.Next(2) == 0 ? 1 : 0.02;
        List<(int, int)> edges = [];
        foreach ((int from, int to) in shape.Edges)
        {
            int[] targets = random.NextDouble() < twisted ? Shuffled(copies, random) : [.. Enumerable.Range(0, copies)];
            edges.AddRange(targets.Select((target, copy) => ((copy * shape.Size) + from, (target * shape.Size) + to)));
        }

        return new($"{copies}-lift({shape.Recipe})", copies * shape.Size, edges);
    }

    private static IEnumerable<(int, int)> Copies(Shape shape, int copies) =>
        from copy in Enumerable.Range(0, copies) from edge in shape.Edges select ((copy * shape.Size) + edge.From, (copy * shape.Size) + edge.To);
}
