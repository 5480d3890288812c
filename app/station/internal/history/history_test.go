package history

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"keywright/internal/passcost"
	"keywright/internal/testkit"
)

var (
	histories = flag.Int("histories", 12, "how many histories to run")
	firstSeed = flag.Int("first-seed", 1, "the seed of the first history")
)

const stepsPerHistory = 50

func TestMain(m *testing.M) {
	passcost.Current = passcost.Trivial
	os.Exit(m.Run())
}

// step is an action, and the seed from which it makes its choices. Those are
// made when it runs, so it still means something once earlier steps are cut.
type step struct {
	action *action
	seed   uint64
}

func invent(seed uint64) []step {
	var weighted []*action
	for i := range actions {
		weighted = append(weighted, slices.Repeat([]*action{&actions[i]}, actions[i].weight)...)
	}
	random := rand.New(rand.NewPCG(seed, 0))
	steps := make([]step, stepsPerHistory)
	for i := range steps {
		steps[i] = step{action: weighted[random.IntN(len(weighted))], seed: random.Uint64()}
	}
	return steps
}

// breach is how a check, or the world's set-up, ends a history.
type breach string

// play returns what was done, and the first breach.
func play(folder string, steps []step) (commands []string, found breach) {
	w := &world{}
	defer func() {
		commands = w.commands
		w.close()
		switch failure := recover().(type) {
		case nil:
		case breach:
			found = failure
		default:
			panic(failure)
		}
	}()
	w.setUp(folder)
	w.check()
	for _, s := range steps {
		w.random = rand.New(rand.NewPCG(s.seed, 0))
		s.action.run(w)
		w.check()
	}
	return nil, ""
}

// shrink cuts runs of steps that the history still fails without, the longest first.
func shrink(folder string, steps []step) []step {
	for _, length := range []int{16, 4, 1, 1} {
		for end := len(steps); end > 0; end -= length {
			shorter := slices.Delete(slices.Clone(steps), max(0, end-length), end)
			if _, found := play(folder, shorter); found != "" {
				steps = shorter
			}
		}
	}
	return steps
}

func TestHistories(t *testing.T) {
	const lanes = 4 // a history waits for its links about as long as it computes
	var next atomic.Int64
	var hasFailed atomic.Bool
	for lane := range lanes {
		t.Run(fmt.Sprint("lane ", lane), func(t *testing.T) {
			t.Parallel()
			folder := testkit.MemoryDir(t) // a long run commits a million transactions
			for n := next.Add(1); n <= int64(*histories) && !hasFailed.Load(); n = next.Add(1) {
				seed := uint64(*firstSeed) + uint64(n) - 1
				steps := invent(seed)
				commands, found := play(folder, steps)
				if found == "" || hasFailed.Swap(true) {
					continue
				}
				if fewer, again := play(folder, shrink(folder, steps)); again != "" {
					commands = fewer
					found = again
				}
				t.Errorf("history %d: %s\n\n%s", seed, found, strings.Join(commands, "\n"))
			}
		})
	}
}
