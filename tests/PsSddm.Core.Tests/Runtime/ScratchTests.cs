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
