package history

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"keywright/internal/passcost"
	"keywright/internal/testkit"
)

var (
	histories = flag.Int("histories", 12, "how many histories to run")
	goesOn    = flag.Bool("go-on", false, "report every history that fails, and shrink none")
	seeds     = flag.String("seeds", "", "the seeds of the histories to run, with commas between")
	firstSeed = flag.Int("first-seed", 1, "the seed of the first history")
)

const stepsPerHistory = 50

// rareSeeds reach states that few histories do, so every run has them. A change to the actions makes them ordinary.
var rareSeeds = []uint64{687, 1532, 1679, 1813}

func TestMain(m *testing.M) {
	passcost.Current = passcost.Trivial
	debug.SetGCPercent(400) // a history makes much garbage, and keeps little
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
// Each history has a clock of its own, so that its dates can pass.
func play(t *testing.T, folder string, seed uint64, steps []step) (commands []string, found breach) {
	synctest.Test(t, func(*testing.T) { commands, found = playOut(folder, seed, steps) })
	return commands, found
}

func playOut(folder string, seed uint64, steps []step) (commands []string, found breach) {
	w := &world{random: rand.New(rand.NewPCG(seed, 1))}
	defer func() {
		defer w.close()
		switch failure := recover().(type) {
		case nil:
		case breach:
			found = failure
			commands = append(w.commands, w.describe(found)...)
		default:
			panic(failure)
		}
	}()
	w.setUp(folder)
	w.check()
	for _, s := range steps {
		w.random = rand.New(rand.NewPCG(s.seed, 0))
		if w.oneIn(2) {
			time.Sleep(time.Minute)
		}
		s.action.run(w)
		w.check()
	}
	w.finishJobs()
	return nil, ""
}

// shrink cuts runs of steps that the history still fails without, the longest first.
func shrink(t *testing.T, folder string, seed uint64, steps []step) []step {
	for _, length := range []int{16, 4, 1, 1} {
		for end := len(steps); end > 0; end -= length {
			shorter := slices.Delete(slices.Clone(steps), max(0, end-length), end)
			if _, found := play(t, folder, seed, shorter); found != "" {
				steps = shorter
			}
		}
	}
	return steps
}

func chooseSeeds(t *testing.T) (all []uint64) {
	if *seeds == "" {
		for i := range *histories {
			all = append(all, uint64(*firstSeed+i))
		}
		return append(all, slices.DeleteFunc(slices.Clone(rareSeeds), func(seed uint64) bool {
			return slices.Contains(all, seed)
		})...)
	}
	for seed := range strings.SplitSeq(*seeds, ",") {
		all = append(all, testkit.Must(strconv.ParseUint(seed, 10, 64))(t))
	}
	return all
}

func TestHistories(t *testing.T) {
	const lanes = 4 // a history waits for its links about as long as it computes
	all := chooseSeeds(t)
	var next atomic.Int64
	var hasFailed atomic.Bool
	for lane := range lanes {
		t.Run(fmt.Sprint("lane ", lane), func(t *testing.T) {
			t.Parallel()
			folder := testkit.MemoryDir(t) // a long run commits a million transactions
			for n := next.Add(1); n <= int64(len(all)) && !hasFailed.Load(); n = next.Add(1) {
				seed := all[n-1]
				steps := invent(seed)
				commands, found := play(t, folder, seed, steps)
				if found == "" || hasFailed.Swap(!*goesOn) {
					continue
				}
				if *goesOn {
					fmt.Printf("history %d: %s\n\n%s\n", seed, found, strings.Join(commands, "\n")) // at once, in a long run
					t.Fail()
					continue
				}
				if fewer, again := play(t, folder, seed, shrink(t, folder, seed, steps)); again != "" {
					commands = fewer
					found = again
				}
				t.Errorf("history %d: %s\n\n%s", seed, found, strings.Join(commands, "\n"))
			}
		})
	}
}
