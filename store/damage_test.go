package store

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"keywright/firmware"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

var damageRuns = flag.Int("damage.runs", 48, "how many random injuries to try")

const (
	sampleKeys, sampleRadios = 16, 24

	sampleSetting Setting[string] = "sample"
)

// sample is a vault with rows in every table, and two backups of it.
type sample struct {
	// older is from before a compromise, a loss and a change of data keys.
	file, older, current string
	truth                facts
}

func newSample(t *testing.T) sample {
	folder := MemoryDir(t)
	s := sample{file: filepath.Join(folder, "vault.db")}
	s.older = s.file + ".older"
	s.current = s.file + ".current"
	v := Must(Create(s.file, passphrase, "tester"))(t)
	OK(t, v.Update(func(tx *Tx) error { return fillEveryTable(t, tx) }))
	OK(t, v.Backup(s.older))
	OK(t, v.Update(func(tx *Tx) error {
		OK(t, tx.AddOfficer("ada", Auditor, theirs))
		for name, status := range map[string]KeyStatus{"Key 2": Compromised, "Key 3": Retired, "Key 4": Destroyed} {
			key := Must(tx.Key(name))(t)
			key.Status = status
			key.Exposed = status == Compromised
			OK(t, tx.SaveKey(&key))
		}
		radio := Must(tx.Radio("Unit 2"))(t)
		radio.Status = Lost
		OK(t, tx.SaveRadio(&radio))
		OK(t, tx.SaveHoldings(3, nil))
		OK(t, tx.RemovePackage(Must(tx.Packages())(t)[0].Hash))
		return logLine(tx)
	}))
	OK(t, v.Backup(s.current))
	s.truth = readFacts(v)
	OK(t, v.Close())
	return s
}

func fillEveryTable(t *testing.T, tx *Tx) error {
	var holdings []Holding
	var spans []Span
	for i := 1; i <= sampleKeys; i++ {
		info := p25.KeyInfo{SLN: p25.SLN(i), KeyID: p25.KeyID(i), Algorithm: p25.AES256}
		key := Key{Key: keyloader.Key{Name: fmt.Sprint("Key ", i), KeyInfo: info, Material: secret.Random(32)}}
		key.Groups = []string{"Police"}
		OK(t, tx.AddKey(&key))
		if i <= 3 {
			holdings = append(holdings, Holding{PlacedKey: PlacedKey{KeyInfo: info, Key: key.Ref}, Evidence: Listed})
			spans = append(spans, Span{Key: key.Ref, From: now()})
		}
	}
	for i := 1; i <= sampleRadios; i++ {
		radio := Radio{Name: fmt.Sprint("Unit ", i), RSI: p25.RSI(100 + i), Plan: Plan{Groups: []string{"Police"}}}
		OK(t, tx.SaveHistory(&RadioHistory{Radio: radio, Holdings: holdings, Custody: spans}))
		Must(tx.Log(Entry{Action: "load keys", Radio: radio.Name, Detail: strings.Repeat("a key, ", 20)}))(t)
	}
	seed := secret.Random(55)
	OK(t, tx.SetSecret(releasedSeedSecret, seed))
	for _, version := range []firmware.Version{"1.0.0", "1.1.0"} {
		release := firmware.Release{Version: version, Control: secret.Random(6000).Reveal()}
		OK(t, tx.AddPackage(Must(firmware.Sign(seed, release))(t)))
	}
	auth := AuthKey{SUID: 0xA4398F10000065, State: AuthWaiting, Material: secret.Random(16)}
	auth.Tag = tx.Tag(auth.Material)
	OK(t, tx.SaveAuthKey(&auth))
	OK(t, tx.AddAudit(1, []byte(`{}`)))
	OK(t, tx.AddRevision(&Revision{Name: "County"}))
	OK(t, tx.AddMark(&Mark{Owner: "State"}))
	OK(t, sampleSetting.Set(tx, "value"))
	OK(t, tx.SaveKit(&Kit{ID: "NORTH", State: KitOpen}))
	return logLine(tx)
}

// facts are a vault's answers, by the thing that each is about. One that it refuses is left out.
type facts map[Damage]string

func (f facts) add(part Part, name string, value any, err error) {
	if err == nil {
		body, _ := json.Marshal(value)
		f[Damage{Part: part, Name: name}] = string(body)
	}
}

func readFacts(v *Vault) facts {
	f := facts{}
	_ = v.View(func(tx *Tx) error {
		keys, err := tx.Keys()
		for _, key := range keys {
			if err == nil && !key.Damaged {
				f.add(PartKey, key.Name, key, nil)
				material, err := tx.Unseal(key)
				f.add(PartKeyBytes, key.Name, material.Reveal(), err)
			}
		}
		radios, err := tx.Radios()
		for _, radio := range radios {
			if err == nil && !radio.Damaged {
				f.add(PartRadio, radio.Name, radio, nil)
				holdings, err := tx.Holdings(radio.Ref)
				f.add(PartHoldings, radio.Name, holdings, err)
				spans, err := tx.Custody(radio.Ref)
				f.add(PartCustody, radio.Name, spans, err)
			}
		}
		f.readTheRest(tx)
		return nil
	})
	return f
}

func (f facts) readTheRest(tx *Tx) {
	packages, _ := tx.Packages()
	for _, info := range packages {
		p, err := tx.Package(info.Hash)
		f.add(PartFirmware, fmt.Sprint(info.Version, " for ", info.Profile), p, err)
	}
	auth, _ := tx.AuthKeys()
	for _, key := range auth {
		material, err := tx.UnsealAuthKey(key)
		f.add(PartAuthKey, "", material.Reveal(), err)
	}
	if seed, err := tx.Secret(releasedSeedSecret); seed.Len() > 0 {
		f.add(PartSecret, "", seed.Reveal(), err)
	}
	if audits, err := tx.Audits(1); len(audits) > 0 {
		f.add(PartAudit, "", audits, err)
	}
	revisions, err := tx.Revisions("")
	f.add(PartPersonality, "", revisions, err)
	marks, err := tx.Marks()
	f.add(PartMark, "", marks, err)
	kits, err := tx.Kits()
	f.add(PartKit, "", kits, err)
	entries, err := tx.KitEntries("NORTH")
	f.add(PartKitEntry, "", entries, err)
	setting, err := sampleSetting.Get(tx)
	f.add(PartSetting, "", setting, err)
	f.add(PartKeySlots, "", tx.Staff(), nil)
	if _, err := tx.Verify(""); err == nil {
		log, err := tx.Entries()
		f.add(PartLog, "", log, err)
	}
}

var tester = SignIn{Operator: "tester", Passphrase: passphrase}

func (s sample) copy(t *testing.T) string {
	path := filepath.Join(MemoryDir(t), "vault.db")
	OK(t, os.WriteFile(path, Must(os.ReadFile(s.file))(t), 0o600))
	return path
}

func (s sample) edited(t *testing.T, query string) string {
	path := s.copy(t)
	db := outside(t, path)
	Must(db.Exec(`ATTACH ? AS old; `+query, s.older))(t)
	OK(t, db.Close())
	return path
}

func (in SignIn) facts(path string) facts {
	v, err := in.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = v.Close() }()
	return readFacts(v)
}

// survive checks a damaged vault, and repairs it with each backup, of which "" is none. It returns what was found.
func (s sample) survive(t *testing.T, path string, backups ...string) []Damage {
	damaged := Must(os.ReadFile(path))(t)
	found := Must(tester.Check(path))(t).Damage
	answers := tester.facts(path)
	for about, answer := range answers {
		if answer != s.truth[about] {
			t.Errorf("a wrong answer about %v: %s", about, answer)
		}
	}
	if len(found) == 0 {
		Equal(t, s.truth, answers)
		return nil
	}
	for _, backup := range backups {
		OK(t, os.WriteFile(path, damaged, 0o600))
		report := Must(Repair{Path: path, SignIn: tester, Backup: backup}.Run())(t)
		Equal(t, true, slices.Equal(damaged, Must(os.ReadFile(report.Kept))(t)))
		Equal(t, []Damage{}, Must(tester.Check(path))(t).Damage)
		after := tester.facts(path)
		if backup == s.current {
			Equal(t, s.truth, after)
		}
		s.checkNoSilentLoss(t, after, report.Damage)
		checkNothingIsGoodAgain(t, path)
	}
	return found
}

func (s sample) checkNoSilentLoss(t *testing.T, after facts, reported []Damage) {
	for about, truth := range s.truth {
		explains := func(d Damage) bool { return d.IsLoss() && affects(d, about) }
		if after[about] != truth && !slices.ContainsFunc(reported, explains) {
			t.Errorf("%v was lost, and the repair said only %+v", about, reported)
		}
	}
}

// affects allows for a name that was itself damaged, and for what a lost key or radio takes with it.
func affects(d, about Damage) bool {
	ofKey := []Part{PartKey, PartKeyBytes}
	ofRadio := []Part{PartRadio, PartHoldings, PartCustody}
	isThatOne := d.Name == about.Name || d.Name == "" || about.Name == "" || !strings.Contains(d.Name, "Key ") &&
		!strings.Contains(d.Name, "Unit ")
	switch {
	case slices.Contains(ofKey, d.Part):
		return slices.Contains(ofKey, about.Part) && isThatOne || about.Part == PartHoldings
	case slices.Contains(ofRadio, d.Part):
		return slices.Contains(ofRadio, about.Part) && isThatOne
	}
	return d.Part == about.Part
}

func checkNothingIsGoodAgain(t *testing.T, path string) {
	v := Must(tester.Open(path))(t)
	defer func() { _ = v.Close() }()
	OK(t, v.View(func(tx *Tx) error {
		keys := Must(tx.Keys())(t)
		Equal(t, sampleKeys, len(keys))
		Equal(t, true, keys[1].Exposed)
		for _, ended := range keys[1:4] {
			Equal(t, true, ended.Status != Active)
		}
		Equal(t, Destroyed, keys[3].Status)
		Equal(t, sampleRadios, Must(tx.CountRadios())(t))
		Equal(t, Lost, Must(tx.RadioByRef(2))(t).Status)
		return nil
	}))
}

// columnsOf lists the columns of every table. SQLite's own numbering is left out, since the head replaces it.
func columnsOf(t *testing.T, path string) map[string][]string {
	rows := Must(outside(t, path).Query(`SELECT t.name, c.name FROM sqlite_schema t, pragma_table_info(t.name) c
		WHERE t.type = 'table' AND t.name != 'sqlite_sequence' AND NOT (c.pk AND c.type = 'INTEGER')`))(t)
	columns := map[string][]string{}
	for rows.Next() {
		var table, column string
		OK(t, rows.Scan(&table, &column))
		columns[table] = append(columns[table], column)
	}
	OK(t, rows.Err())
	return columns
}

// The tables come from the schema, so a new one fails here until a check covers it.
func TestDamageToAnyTableIsFoundAndRepaired(t *testing.T) {
	if UnderRaceDetector {
		t.Skip("it repeats a repair, which other tests run there")
	}
	t.Parallel()
	const unguard = `DROP TRIGGER audit_log_no_update; DROP TRIGGER audit_log_no_delete; `
	s := newSample(t)
	for table, columns := range columnsOf(t, s.file) {
		last := fmt.Sprintf(` WHERE rowid = (SELECT max(rowid) FROM %s)`, table)
		queries := []string{`DELETE FROM ` + table + last, `DELETE FROM ` + table}
		for _, column := range columns {
			queries = append(queries, fmt.Sprintf(`UPDATE %s SET %s = 'damaged'`, table, column)+last)
		}
		if table == "key_slots" {
			queries[3] = `UPDATE key_slots SET sheet = 1` + last // text there reads as false, which it was
		}
		for _, query := range queries {
			t.Run(query, func(t *testing.T) {
				if table == "audit_log" {
					query = unguard + query
				}
				path := s.edited(t, query)
				isDerived := table == "radio_index" || strings.Contains(query, "serial")
				if v, err := tester.Open(path); err == nil {
					Equal(t, !isDerived, errors.Is(v.View(verifyContents), ErrTampered))
					OK(t, v.Close())
				}
				Equal(t, true, len(s.survive(t, path, "", s.current)) > 0)
			})
		}
	}
}

func TestRowsFromAnOlderCopyAreFoundAndRepaired(t *testing.T) {
	t.Parallel()
	s := newSample(t)
	for table := range columnsOf(t, s.file) {
		if table == "audit_log" || table == "kit_entries" {
			continue // their older rows are today's
		}
		t.Run(table, func(t *testing.T) {
			path := s.edited(t, fmt.Sprintf(`REPLACE INTO %[1]s SELECT * FROM old.%[1]s`, table))
			Equal(t, true, len(s.survive(t, path, s.older, s.current)) > 0)
		})
	}
}

func TestRandomDamageIsSurvived(t *testing.T) {
	if UnderRaceDetector {
		t.Skip("it repeats a repair, which other tests run there")
	}
	t.Parallel()
	const pageSize = 4096
	s := newSample(t)
	for seed := range *damageRuns {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		file := Must(os.ReadFile(s.file))(t)
		at := random.IntN(len(file))
		for file[at] == 0 && random.IntN(50) > 0 { // most zeros are free space
			at = random.IntN(len(file))
		}
		var name string
		switch seed % 6 {
		case 0:
			cut := 1 + random.IntN(6*pageSize)
			name = fmt.Sprintf("cut %d bytes", cut)
			file = file[:len(file)-cut]
		case 1:
			name = fmt.Sprintf("zero page %d", at/pageSize+1)
			clear(file[at/pageSize*pageSize:][:pageSize])
		case 2:
			at = at/pageSize*pageSize + random.IntN(16)
			fallthrough
		default:
			bit := random.IntN(8)
			name = fmt.Sprintf("flip bit %d of byte %d", bit, at)
			file[at] ^= 1 << bit
		}
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(MemoryDir(t), "vault.db")
			OK(t, os.WriteFile(path, file, 0o600))
			s.survive(t, path, "", s.older, s.current)
		})
	}
}

func flipBit(t *testing.T, path, table, column string, id int) {
	db := outside(t, path)
	var value []byte
	OK(t, db.QueryRow(fmt.Sprintf(`SELECT %s FROM %s WHERE rowid = ?`, column, table), id).Scan(&value))
	value[len(value)/2] ^= 4
	Must(db.Exec(fmt.Sprintf(`UPDATE %s SET %s = ? WHERE rowid = ?`, table, column), value, id))(t)
	OK(t, db.Close())
}

func TestOneBadBitStopsOnlyWhatNeedsItsRow(t *testing.T) {
	s := newSample(t)
	for table, want := range map[string]Damage{
		"keys":         {Part: PartKey, Name: "Key 5"},
		"key_material": {Part: PartKeyBytes, Name: "Key 5"},
		"radios":       {Part: PartRadio, Name: "Unit 5"},
		"holdings":     {Part: PartHoldings, Name: "Unit 5"},
		"custody":      {Part: PartCustody, Name: "Unit 5"},
	} {
		for _, column := range columnsOf(t, s.file)[table] {
			if column == "name" || column == "serial" {
				continue
			}
			path := s.copy(t)
			flipBit(t, path, table, column, 5)
			answers := tester.facts(path)
			for about, truth := range s.truth {
				if about.Name != want.Name && about.Part != PartLog {
					Equal(t, truth, answers[about])
				}
			}
			Equal(t, "", answers[want])
			corrected := want
			corrected.Fix = Corrected
			Equal(t, []Damage{corrected}, Must(Repair{Path: path, SignIn: tester}.Run())(t).Damage)
			Equal(t, s.truth, tester.facts(path))
		}
	}
}

func TestADamagedVaultReplacesNoBackup(t *testing.T) {
	s := newSample(t)
	good := Must(os.ReadFile(s.current))(t)
	for _, query := range []string{
		`DROP TRIGGER audit_log_no_update; UPDATE audit_log SET detail = 'x' WHERE seq = 2`,
		`UPDATE keys SET body = replace(body, 'Police', 'Polibe') WHERE id = 1`,
		`UPDATE key_material SET sealed = zeroblob(60) WHERE id = 1`,
	} {
		err := reopen(t, s.edited(t, query)).Backup(s.current)
		Equal(t, true, errors.Is(err, ErrTampered))
		Equal(t, true, slices.Equal(good, Must(os.ReadFile(s.current))(t)))
	}
}

func TestADamagedEntryStaysAMarkedGap(t *testing.T) {
	s := newSample(t)
	path := s.edited(t, `DROP TRIGGER audit_log_no_update; UPDATE audit_log SET radio = 'Unit 99' WHERE seq = 5`)
	report := Must(Repair{Path: path, SignIn: tester}.Run())(t)
	Equal(t, []Damage{{Part: PartLog, Name: "5", Fix: SetAside}}, report.Damage)
	v := reopen(t, path)
	OK(t, v.Update(logLine))
	OK(t, v.View(func(tx *Tx) error {
		entries := Must(tx.Entries())(t)
		Equal(t, int(Must(tx.Verify(""))(t).Entries), len(entries))
		Equal(t, []Outcome{Done, Damaged, Done}, []Outcome{entries[3].Outcome, entries[4].Outcome, entries[5].Outcome})
		return nil
	}))
	for _, seq := range []int{4, 6} {
		copied := fmt.Sprint(path, seq)
		OK(t, v.Backup(copied))
		const edit = `DROP TRIGGER audit_log_no_update; UPDATE audit_log SET radio = '' WHERE seq = ?`
		Must(outside(t, copied).Exec(edit, seq))(t)
		ErrorHas(t, reopen(t, copied).View(verifyContents), fmt.Sprint("entry ", seq))
	}
}

func TestARowThatWasPutBackIsNotRepairedIntoUse(t *testing.T) {
	path := filled(t)
	v := reopen(t, path)
	OK(t, v.Backup(path+".old"))
	OK(t, v.Update(func(tx *Tx) error {
		key := Must(tx.Key("a"))(t)
		key.expose()
		OK(t, tx.SaveKey(&key))
		OK(t, tx.SaveRadio(&Radio{Ref: 1, Name: "r", Status: Lost}))
		return logLine(tx)
	}))
	const putBack = `ATTACH ? AS old; REPLACE INTO keys SELECT * FROM old.keys;
		REPLACE INTO radios SELECT * FROM old.radios;`
	OK(t, v.Backup(path+".headless"))
	Must(outside(t, path).Exec(putBack+`REPLACE INTO log_head SELECT * FROM old.log_head`, path+".old"))(t)
	Must(Repair{Path: path, SignIn: tester, Backup: path + ".old"}.Run())(t)
	OK(t, reopen(t, path).View(func(tx *Tx) error {
		Equal(t, Compromised, Must(tx.Key("a"))(t).Status)
		Equal(t, Lost, Must(tx.Radio("r"))(t).Status)
		return nil
	}))

	path += ".headless"
	Must(outside(t, path).Exec(putBack+`REPLACE INTO log_head SELECT * FROM old.log_head;
		REPLACE INTO spares SELECT * FROM old.spares`, strings.TrimSuffix(path, "headless")+"old"))(t)
	_, err := Repair{Path: path, SignIn: tester}.Run()
	Equal(t, true, errors.Is(err, errHeadLost))
}

func TestAnAuditorChecksAndCannotRepair(t *testing.T) {
	path := newSample(t).copy(t)
	ada := SignIn{Operator: "ada", Passphrase: theirs}
	Equal(t, []Damage{}, Must(ada.Check(path))(t).Damage)
	flipBit(t, path, "key_material", "sealed", 5)
	Equal(t, []Damage{{Part: PartKeyBytes, Fix: Unproven}}, Must(ada.Check(path))(t).Damage)
	_, err := Repair{Path: path, SignIn: ada}.Run()
	Equal(t, true, errors.Is(err, ErrNoSecrets))
}

func TestASetOfRowNumbers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var set idSet
	var model [40]bool
	for range 2000 {
		id := random.IntN(len(model))
		model[id] = random.IntN(2) == 0
		set.set(int64(id), model[id])
		var got [len(model)]bool
		for id := range set.all {
			got[id] = set.has(id)
		}
		Equal(t, model, got)
	}
}
