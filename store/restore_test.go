package store

import (
	"archive/zip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	. "keywright/internal/testkit"
)

func restoreOver(backup, path string) Restoration {
	return Restoration{Backup: backup, Path: path, Passphrase: passphrase, Operator: "tester"}
}

func officersOf(t *testing.T, path string) (names []string) {
	OK(t, reopen(t, path).View(func(tx *Tx) error {
		for _, officer := range tx.Staff().Officers {
			names = append(names, officer.Name)
		}
		return verifyContents(tx)
	}))
	slices.Sort(names)
	return names
}

// leeRemoved makes a vault whose copy ".old" still has Lee, and whose copy ".new" does not.
func leeRemoved(t *testing.T) string {
	path := filled(t)
	v := reopen(t, path)
	hire(t, v, "lee", Custodian)
	OK(t, v.Backup(path+".old"))
	OK(t, v.Update(fire))
	OK(t, v.Backup(path+".new"))
	OK(t, v.Close())
	return path
}

func TestOfficersComeFromTheLaterCopy(t *testing.T) {
	const oldEnvelopes = `ATTACH ? AS old; REPLACE INTO envelopes SELECT * FROM old.envelopes;`
	const andTheirSpares = `REPLACE INTO spares SELECT * FROM old.spares WHERE name != 'spare head';
		DELETE FROM key_slots; INSERT INTO key_slots SELECT * FROM old.key_slots`
	for _, c := range []struct{ backup, over, edit string }{
		{backup: ".old"},
		{backup: ".new", over: ".old"},
		{backup: ".old", edit: oldEnvelopes},
		{backup: ".new", edit: oldEnvelopes},
		{backup: ".new", edit: oldEnvelopes + andTheirSpares},
	} {
		path := leeRemoved(t)
		if c.edit != "" {
			Must(outside(t, path).Exec(c.edit, path+".old"))(t)
		}
		Must(restoreOver(path+c.backup, path+c.over).Run())(t)
		Equal(t, []string{"tester"}, officersOf(t, path+c.over))
	}
}

func TestAFormerOfficerCannotWriteALaterCopy(t *testing.T) {
	path := leeRemoved(t)
	lee := signedIn(t, path+".old", "lee")
	for i := range 5 {
		hire(t, lee, fmt.Sprint("friend ", i), Loader)
	}
	r := restoreOver(path+".new", path+".old")
	_, err := r.Run()
	Equal(t, true, errors.Is(err, ErrForked))

	r.Decide = func(Copies) (Copy, error) { return BackupCopy, nil }
	kept := Must(r.Run())(t)
	Equal(t, []string{"tester"}, officersOf(t, path+".old"))

	// The choice is remembered: the result descends from both.
	Must(restoreOver(kept, path+".old").Run())(t)
	Equal(t, []string{"tester"}, officersOf(t, path+".old"))
}

func TestAnAuditorCannotWriteALaterCopy(t *testing.T) {
	path := filled(t)
	v := reopen(t, path)
	hire(t, v, "ada", Auditor)
	hire(t, v, "lee", Custodian)
	OK(t, v.Backup(path+".old"))
	OK(t, v.Update(fire))
	today := signedIn(t, path, "ada").keys.Load().lineage()
	OK(t, signedIn(t, path+".old", "ada").Update(func(tx *Tx) error {
		tx.keys.ancestors = today // as a changed program would
		return tx.ChangePassphrase(theirs)
	}))
	_, err := restoreOver(path, path+".old").Run()
	Equal(t, true, errors.Is(err, ErrForked))
}

func TestWorkDuringARestoreIsRefused(t *testing.T) {
	path := leeRemoved(t)
	v := reopen(t, path)
	waiting := make(chan error)
	r := restoreOver(path+".new", path)
	r.Amend = func(*Tx, Replaced) error {
		go func() { waiting <- v.Update(logLine) }()
		return nil
	}
	Must(r.Run())(t)
	Equal(t, true, errors.Is(<-waiting, ErrReplaced))
	Equal(t, true, errors.Is(v.View(verifyContents), ErrReplaced))
}

func TestARestoreReadsAVaultThatWasCutShort(t *testing.T) {
	s := newSample(t)
	path := s.copy(t)
	OK(t, os.Truncate(path, Must(os.Stat(path))(t).Size()-4096))
	r := restoreOver(s.older, path)
	var exposed []string
	r.Amend = func(_ *Tx, replaced Replaced) error {
		for _, key := range replaced.Tx.Snapshot().Keys {
			if key.Exposed {
				exposed = append(exposed, key.Name)
			}
		}
		return nil
	}
	Must(r.Run())(t)
	Equal(t, []string{"Key 2"}, exposed)
	Equal(t, []string{"ada", "tester"}, officersOf(t, path))
}

// TestKilledAtEachStep runs itself, to do the work and be killed.
func TestKilledAtEachStep(t *testing.T) {
	if step, err := strconv.Atoi(os.Getenv("KILL_AT_STEP")); err == nil {
		dieAt(t, step)
		return
	}
	s := newSample(t)
	for _, work := range []string{"restore", "repair"} {
		kills := 0
		for step := 1; ; step++ {
			path := s.copy(t)
			if work == "repair" {
				flipBit(t, path, "keys", "body", 5)
			}
			before := Must(os.ReadFile(path))(t)
			child := exec.Command(os.Args[0], "-test.run=^TestKilledAtEachStep$")
			child.Env = append(os.Environ(), fmt.Sprint("KILL_AT_STEP=", step), "WORK="+work, "VAULT="+path, "BACKUP="+s.older)
			output, err := child.CombinedOutput()
			Equal(t, true, err == nil || len(output) == 0)
			if !slices.Equal(before, Must(os.ReadFile(path))(t)) {
				Equal(t, []Damage{}, Must(tester.Check(path))(t).Damage)
				kept := Must(filepath.Glob(path + ".*.bak"))(t)
				Equal(t, true, slices.Equal(before, Must(os.ReadFile(kept[0]))(t)))
			}
			if err == nil {
				break
			}
			kills++
			Must(restoreOver(s.older, path).Run())(t)
			Equal(t, 0, len(Must(filepath.Glob(path+draftSuffix+"*"))(t)))
		}
		Equal(t, 5, kills)
	}
}

func dieAt(t *testing.T, step int) {
	afterStep = func() {
		if step--; step == 0 {
			OK(t, Must(os.FindProcess(os.Getpid()))(t).Kill())
			select {}
		}
	}
	if os.Getenv("WORK") == "repair" {
		Must(Repair{Path: os.Getenv("VAULT"), SignIn: tester}.Run())(t)
	} else {
		Must(restoreOver(os.Getenv("BACKUP"), os.Getenv("VAULT")).Run())(t)
	}
}

func TestCommitsReachTheDisk(t *testing.T) {
	const extra = 3
	var synchronous, fullSync int
	OK(t, reopen(t, filled(t)).db.QueryRow(`PRAGMA synchronous`).Scan(&synchronous))
	OK(t, reopen(t, filled(t)).db.QueryRow(`PRAGMA fullfsync`).Scan(&fullSync))
	Equal(t, []int{extra, 1}, []int{synchronous, fullSync})
}

func TestOutdatedCopiesAreThoseThatAFormerPassphraseOpens(t *testing.T) {
	path := leeRemoved(t)
	OK(t, os.Rename(filled(t), path+".another"))
	Equal(t, []string{path + ".old"}, Must(reopen(t, path).OutdatedCopies())(t))
}

// released unpacks a vault that a release made.
func released(t *testing.T, archive, name string) string {
	r := Must(zip.OpenReader(Path("formats/" + archive)))(t)
	defer func() { _ = r.Close() }()
	path := filepath.Join(MemoryDir(t), name)
	OK(t, os.WriteFile(path, Must(fs.ReadFile(r, name))(t), 0o600))
	return path
}

func TestReleasedVaultsAreUpgradedAndRepaired(t *testing.T) {
	officer := SignIn{Operator: "officer", Passphrase: passphrase}
	archived := map[int][2]string{1: {"1.zip", "vault.db"}, 2: {"2.zip", "format-2.db"}, 3: {"2.zip", "vault.db"}}
	for format, file := range archived {
		t.Run(fmt.Sprint("format ", format), func(t *testing.T) {
			t.Parallel()
			path := released(t, file[0], file[1])
			Equal(t, []Damage{}, Must(officer.Check(path))(t).Damage)
			truth := officer.facts(path)
			Equal(t, []Damage{}, Must(officer.Check(path))(t).Damage)
			backup := Must(filepath.Glob(fmt.Sprintf("%s.format-%d.*.bak", path, format)))(t)[0]

			path = released(t, file[0], file[1])
			Must(outside(t, path).Exec(`DELETE FROM keys WHERE id = 1`))(t)
			report := Must(Repair{Path: path, SignIn: officer, Backup: backup}.Run())(t)
			Equal(t, []Damage{{Part: PartKey, Name: "Patrol", Fix: FromBackup}}, report.Damage)
			Equal(t, []Damage{}, Must(officer.Check(path))(t).Damage)
			repaired := officer.facts(path)
			for about := range truth {
				if about.Part != PartLog && about.Part != PartKeySlots {
					Equal(t, truth[about], repaired[about])
				}
			}
		})
	}
}

func TestLostDataKeysComeOnlyFromABackup(t *testing.T) {
	s := newSample(t)
	path := s.edited(t, `DELETE FROM envelopes; DELETE FROM spares`)
	_, err := Repair{Path: path, SignIn: tester}.Run()
	Equal(t, true, errors.Is(err, errKeysLost))
	Must(Repair{Path: path, SignIn: tester, Backup: s.current}.Run())(t)
	Equal(t, s.truth, tester.facts(path))
}

func TestTheUpgradeReadsWhatOnlyAReleasedLogSaid(t *testing.T) {
	OK(t, reopen(t, filled(t)).Update(func(tx *Tx) error {
		var numbers []int64
		for _, e := range []Entry{
			{Action: "compromise key", Detail: `"a"`},
			{Action: "replace firmware seed", Detail: "seed 1A2B to 3C4D"},
			{Action: "open kit", Detail: "kit NORTH, signed by 0000"},
			{Action: "compromise key", Detail: `"a"`},
			{Action: "compromise key", Detail: `"b"`},
		} {
			numbers = append(numbers, Must(tx.Log(e))(t))
		}
		OK(t, tx.SaveKit(&Kit{ID: "NORTH", State: KitOpen, Keys: []KeyRef{1}, LogFrom: numbers[2]}))
		OK(t, tx.readReleasedLog())
		Equal(t, []string{"1A2B"}, Must(FormerSeeds.Get(tx))(t))
		Equal(t, map[int64]bool{numbers[2]: true, numbers[3]: true}, Must(tx.KitEntries("NORTH"))(t))
		return nil
	}))
}
