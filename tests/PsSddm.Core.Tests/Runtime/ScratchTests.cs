using System.Runtime.CompilerServices;
using CsCheck;
using PsSddm.Kernels;
using PsSddm.Runtime;

namespace PsSddm.Tests.Runtime;

public class ScratchTests
{
    [Fact]
    public void EveryRowGetsItsLettersInTheOrderOfSending() => Gen.Select(Gen.Int[1, 40], Gen.Int[0, 150_000], Gen.Int[1, 9000]).Sample(
        (threads, items, rows) =>
        {
            int RowOf(int item) => new KeyedRandom(0, 0, item).NextInt(rows);
            List<int>[] received = [.. Enumerable.Range(0, rows).Select(_ => new List<int>())];
            using var team = new Team(threads);
            Mailboxes<Note>.Carry(items, (from, to, outbox) => Enumerable.Range(from, to - from).ToList().ForEach(item => outbox.Send(new(RowOf(item), item))), new Filer(received), team);
            Assert.True(Enumerable.Range(0, items).OrderBy(RowOf).SequenceEqual(received.SelectMany(list => list)));
        },
        seed: "0000000000aa",
        iter: 8,
        threads: 1);

    [Fact]
    public void WorkspacesThatReuseMemoryNeverOverlap()
    {
        var random = new Random(1);
        Team team = Team.Uncounted(1);
        var held = new (Workspace? Workspace, Slab<int> Slab)[12];
        for (int step = 0; step < 300; step++)
        {
            int place = random.Next(held.Length);
            Assert.False(held[place].Slab.Span.ContainsAnyExcept(place));
            held[place].Workspace?.Dispose();
            var workspace = new Workspace(team);
            held[place] = (workspace, workspace.Take<int>(step == 150 ? 17 << 20 : random.Next(1 << 18)));
            held[place].Slab.Span.Fill(place);
        }

        Array.ForEach(held, one => one.Workspace?.Dispose());
    }

    [Fact]
    public void ManySmallArraysAreAlignedAndNeverOverlap()
    {
        var random = new Random(2);
        using var workspace = new Workspace(Team.Uncounted(1));
        using var other = new Workspace(Team.Uncounted(1));
        for (int life = 0; life < 3; life++)
        {
            Slab<int>[] held = [.. Enumerable.Range(0, 600).Select(k => (k % 3 == 0 ? other : workspace).Take<int>(1 + random.Next(1 << random.Next(17))))];
            for (int k = 0; k < held.Length; k++)
            {
                held[k].Span.Fill(k);
            }

            Assert.All(held, (slab, k) => Assert.False(slab.Span.ContainsAnyExcept(k)));
            Assert.All(held, slab => Assert.Equal(0, Unsafe.ByteOffset(ref Unsafe.NullRef<int>(), ref slab[0]) % 64));

            // An emptied workspace may be used again.
            workspace.Dispose();
        }
    }

    private readonly record struct Note(int Row, int Item) : ILetter;

    private readonly struct Filer(List<int>[] received) : IReader<Note>
    {
        public void Read(ReadOnlySpan<Note> letters)
        {
            foreach (Note note in letters)
            {
                received[note.Row].Add(note.Item);
            }
        }
    }
}
