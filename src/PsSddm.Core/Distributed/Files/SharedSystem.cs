using System.Runtime.CompilerServices;
using PsSddm.Distributed.Graphs;
using PsSddm.Formats.MatrixMarket;
using PsSddm.Graphs;
using PsSddm.Matrices;
using PsSddm.Matrices.Input;
using PsSddm.Runtime;
using static System.FormattableString;

namespace PsSddm.Distributed.Files;

/// <summary>One process's rows of a matrix and of its right-hand sides.</summary>
/// <param name="Loads">Zero on ghosts.</param>
/// <param name="HasNames">Whether the matrix's file names its rows.</param>
internal sealed record SharedSystem(SddmMatrix Matrix, double[][] Loads, string?[] Headings, bool HasNames)
{
    public MatrixShare Share => (MatrixShare)Matrix.Share;

    public static SharedSystem Read(string matrixPath, string loadsPath, Peers peers, Team team)
    {
        // A fault in the head of the second file should not wait for all of the first.
        SharedFile.Read(loadsPath, isSquare: false, peers, team, file => file, readsAll: false);
        (SddmMatrix matrix, ulong names) = SharedFile.Read(matrixPath, isSquare: true, peers, team, file => (ReadMatrix(file, team), file.NameHash));
        var share = (MatrixShare)matrix.Share;
        Garbage.Release();
        return SharedFile.Read(loadsPath, isSquare: false, peers, team, file => ReadLoads(file, share.Rows, names)) switch
        {
            (null, var headings, long rows) => throw VectorInput.WrongLength(headings[0], rows, share.Rows.Owners.Total),
            (var loads, var headings, _) => new(matrix, loads, headings, names != 0),
        };
    }

    /// <summary>The same system with other owners, and the links from the rows here to those there.</summary>
    public (SharedSystem System, Links Links) MovedTo(Partition partition, Team team)
    {
        (SpreadGraph graph, Links links) = new SpreadGraph(Share.Rows, Matrix.Graph).MovedTo(partition.Ids, partition.Owners, team);
        double[][] loads = Array.ConvertAll(Loads, given =>
        {
            double[] moved = new double[graph.Rows.Count];
            links.Push<double>(given, moved, (_, load) => load);
            return moved;
        });
        return (this with { Matrix = new(graph.Graph, RowNames.Of(Share.Moved(graph.Rows, links), graph.Rows.Count), team), Loads = loads }, links);
    }

    private static SddmMatrix ReadMatrix(SharedFile file, Team team)
    {
        SddmMatrix matrix = ReadWithGhostRows(file, team);
        Garbage.Release(oldBytes: (long)Unsafe.SizeOf<Edge>() * matrix.Graph.EdgeCount);
        return matrix.Kind == SddmMatrixKind.Sdd ? throw PositiveEntry(matrix) : new(SpreadGraph.Of(((MatrixShare)matrix.Share).Rows, matrix.Graph).Graph, matrix.RowNames, team);
    }

    /// <summary>A method of its own, so that the entries as they were read die with it.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static SddmMatrix ReadWithGhostRows(SharedFile file, Team team)
    {
        MatrixMarketHeader header = file.Header;
        MatrixEntries entries = MatrixMarketReader.EntriesFor(header, new());
        var draft = new DraftRows(file.Owners);
        bool isSquare = header.Rows == header.Columns;
        file.Deal(entries.Options, columnsToo: isSquare, [MethodImpl(Compile.Hot)] (arrived) =>
        {
            foreach (FarEntry entry in arrived)
            {
                entries.Add(draft.Number(entry.Row), draft.Number(entry.Column), entry.Value);
            }
        });
        MatrixEntries.RequireSquare(header.Rows, header.Columns);
        file.RequireAllNames();
        (LocalRows rows, int[] rowOfNumber) = draft.Finish();
        entries.Renumber(rowOfNumber, team);
        Garbage.Release();
        return MatrixMarketReader.Build(header, entries, RowNames.Of(new MatrixShare(rows), rows.Count), team);
    }

    private static SddmException PositiveEntry(SddmMatrix matrix)
    {
        RowShare share = matrix.Share;
        (int row, int column, double value) = matrix.Entries().FirstOrDefault(entry => share.Owns(entry.Row) && entry.Row != entry.Column && entry.Value > 0);
        string place = share.Peers.Tell(share.Peers.RankOfLargest(value > 0 ? 1 : 0), () => Invariant($"Row {matrix.RowNames[row]}, column {matrix.RowNames[column]} holds {value}"));
        return new(SddmError.InvalidInput, $"{place}, but a distributed solve takes only SDDM matrices and Laplacians, which have no positive entry off the diagonal. Invoke-SddmSolve takes this one.");
    }

    /// <returns>No loads if the file has another number of rows than the matrix.</returns>
    private static (double[][]? Loads, string?[] Headings, long Rows) ReadLoads(SharedFile file, LocalRows rows, ulong rowNames)
    {
        (MatrixMarketHeader header, Ownership owners) = (file.Header, rows.Owners);
        string?[] headings = MatrixMarketReader.VectorNames(header, file.HeaderLines, rows.Peers.Count);
        if (header.Rows != owners.Total)
        {
            return (null, headings, header.Rows);
        }

        file.RequireAllNames();
        if (file.NameHash != 0 && file.NameHash != rowNames)
        {
            throw new SddmException(SddmError.InvalidVector, "its rows have names, and not those of the matrix in the same order. A distributed solve matches rows only by position.");
        }

        MemoryBudget.Require(2.0 * sizeof(double) * rows.Count * headings.Length, "One process's share of the right-hand sides and their answers", "Use more processes, or give fewer columns at a time.");
        double[][] loads = Array.ConvertAll(headings, _ => new double[rows.Count]);
        void Add(long row, long column, double value)
        {
            if (owners.Owns(row))
            {
                MatrixMarketReader.AddTo(ref loads[column][rows.First + (row - owners.Start)], value);
            }
        }

        file.Deal(MatrixMarketReader.ForVectors, columnsToo: header.IsTriangle, arrived =>
        {
            foreach ((long row, long column, double value) in arrived)
            {
                Add(row, column, value);
                if (header.IsTriangle && row != column)
                {
                    Add(column, row, header.IsSkew ? -value : value);
                }
            }
        });
        return (loads, headings, header.Rows);
    }
}
