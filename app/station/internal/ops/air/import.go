// Package air imports what monitoring programs recorded, and keeps what that shows of each radio.
package air

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/air"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roles"
	"keywright/internal/airlog"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/store"
)

// Import says what to read.
type Import struct {
	// Paths are files, and folders that are read to any depth.
	Paths []string
	// Zone is that of the logs' times. If it is nil they are this computer's.
	Zone *time.Location
	// WACN and System are ours, in hex. The vault keeps them for imports that give neither.
	WACN, System string
}

// Imported is what some files show.
type Imported struct {
	air.Totals
	// Findings are the confirmations and differences in these files, whether or not they still stand.
	Findings []air.Finding `json:"findings"`
	// Notes are the rest.
	Notes []air.Finding `json:"notes"`
	Files
	// Changed is false if the vault knew it all.
	Changed bool `json:"changed"`
	// Warnings say what could not be checked.
	Warnings []string `json:"warnings"`
}

// Differences counts the findings that are not confirmations.
func (i Imported) Differences() (count int) {
	for _, f := range i.Findings {
		if f.IsDifference() {
			count++
		}
	}
	return count
}

// Summary words the totals in one line.
func (i Imported) Summary() string {
	return fmt.Sprintf("%s in %s: %d confirmed, %s", text.Count(i.Calls, "call"), text.Count(i.Read, "file"),
		len(i.Findings)-i.Differences(), text.Count(i.Differences(), "difference"))
}

// Remarks words the warnings, and all that was not read.
func (i Imported) Remarks() []string {
	remarks := slices.Clone(i.Warnings)
	for _, fault := range i.Faults {
		remarks = append(remarks, fault.String())
	}
	if more := i.BadFiles + i.BadLines - len(i.Faults); more > 0 {
		remarks = append(remarks, fmt.Sprintf("and %d more bad lines or files", more))
	}
	const mostSkipped = 10
	for _, other := range i.Others[:min(len(i.Others), mostSkipped)] {
		remarks = append(remarks, "skipped "+other.String())
	}
	if i.Skipped > mostSkipped {
		remarks = append(remarks, "skipped "+text.Count(i.Skipped-mostSkipped, "more file"))
	}
	return remarks
}

// Shortfall is an error unless there was something to read, and all of it was read.
func (i Imported) Shortfall() error {
	switch {
	case i.BadFiles+i.BadLines > 0:
		return fmt.Errorf("%s and %s could not be read", text.Count(i.BadFiles, "file"), text.Count(i.BadLines, "line"))
	case i.Read == 0:
		return errors.New("no recording or log was found there")
	}
	return nil
}

const ourNetwork store.Setting[airlog.Network] = "WACN and system"

// ImportFiles reads every file that it can. The vault is changed only at the end, and is free meanwhile.
func ImportFiles(ctx context.Context, env base.Env, order Import) (Imported, error) {
	given, err := airlog.ParseNetwork(order.WACN, order.System)
	if err != nil {
		return Imported{}, err
	}
	auditor, err := records.View(env.Book, func(tx *store.Tx) (*air.Auditor, error) {
		return readAuditor(env, tx, given)
	})
	if err != nil {
		return Imported{}, err
	}
	keys := &ciphers{env: env, mayUse: roles.Check(env.Vault.Officer(), roles.KeyRadios) == nil}
	defer keys.wipe()
	auditor.Cipher = keys.get

	result := Imported{Findings: []air.Finding{}, Notes: []air.Finding{}}
	result.Files, err = readFiles(ctx, env, order, auditor.Audit)
	if err != nil {
		return Imported{}, err
	}
	result.Totals = auditor.Totals
	result.Warnings = warnings(auditor, keys)
	err = env.Change("air import", func(tx *store.Tx, entry *store.Entry) error {
		if err := result.keep(tx, auditor); err != nil {
			return err
		}
		if !result.Changed {
			return records.ErrNoChange
		}
		entry.Detail = result.Summary()
		if len(keys.used) > 0 {
			entry.Detail += "; tried " + text.Some(keys.used)
		}
		return nil
	})
	air.Sort(result.Findings)
	air.Sort(result.Notes)
	return result, err
}

func readAuditor(env base.Env, tx *store.Tx, given airlog.Network) (*air.Auditor, error) {
	ring, err := records.Ring(tx)
	if err != nil {
		return nil, err
	}
	strangers, err := store.Strangers.Get(tx)
	if err != nil {
		return nil, err
	}
	auditor := air.NewAuditor(ring, strangers)
	kept, err := ourNetwork.Get(tx)
	if err != nil {
		return nil, err
	}
	auditor.Network = cmp.Or(given, kept)
	revisions, err := tx.Revisions("")
	if err != nil {
		return nil, err
	}
	catalog := audit.NewCatalog(revisions)
	byName := map[string]air.Talkgroups{}
	for _, latest := range store.LatestRevisions(revisions) {
		d, err := personality.Parse([]byte(latest.YAML))
		if err != nil {
			return nil, fmt.Errorf("personality %q: %w", latest.Name, err)
		}
		byName[latest.Name] = air.TalkgroupsOf(d.Personality, auditor.Network)
		auditor.Talkgroups.Add(byName[latest.Name])
	}
	fleet := env.Watch.Fleet(tx)
	for radio := range fleet.Roster {
		its, isPlanned := catalog.Latest(radio.Plan.Personality)
		if !isPlanned {
			written, _ := catalog.ByDigest(radio.Written)
			its, _ = catalog.Latest(written.Name)
		}
		auditor.AddRadio(&radio, byName[its.Name])
	}
	return auditor, fleet.Err()
}

func warnings(a *air.Auditor, keys *ciphers) []string {
	all := append([]string{}, keys.faults...)
	warn := func(isSo bool, format string, args ...any) {
		if isSo {
			all = append(all, fmt.Sprintf(format, args...))
		}
	}
	recordings := text.Count(a.Untried, "recording")
	warn(len(a.Radios) == 0, "no radio on the roster has a Radio ID, so none can be recognized")
	warn(len(a.Talkgroups) == 0 && a.Clear > 0,
		"no personality in the vault has a talkgroup, so it is not known which must be secure")
	warn(a.Untried > 0 && !keys.mayUse, "%s could not be confirmed, since an auditor cannot use keys", recordings)
	warn(a.Undecided > 0, "%s settled nothing, being too short or too damaged", text.Count(a.Undecided, "recording"))
	warn(a.Ahead > 0, "the date of %s is in the future; check the logs' time zone, and both computers' clocks",
		text.Count(a.Ahead, "event"))
	others := text.Count(a.Elsewhere, "event")
	warn(a.Elsewhere > 0 && a.Network.IsKnown(), "passed over %s of other systems than %v", others, a.Network)
	warn(a.Elsewhere > 0 && !a.Network.IsKnown(),
		"passed over %s of roaming radios; give your WACN and system, so that yours are recognized", others)
	return all
}

// keep adds the auditor's tallies to the vault, and lists them.
func (i *Imported) keep(tx *store.Tx, auditor *air.Auditor) error {
	ring, err := records.Ring(tx)
	if err != nil {
		return err
	}
	for _, radio := range auditor.Radios {
		if err := i.keepRadio(tx, ring, radio); err != nil {
			return err
		}
	}
	known, err := store.Strangers.Get(tx)
	if err != nil {
		return err
	}
	kept, found := auditor.Strangers(known)
	for _, stranger := range found {
		i.list(air.OfStranger(stranger))
	}
	if len(found) > 0 && !reflect.DeepEqual(known, kept) {
		i.Changed = true
		if err := store.Strangers.Set(tx, kept); err != nil {
			return err
		}
	}
	network, err := ourNetwork.Get(tx)
	if err != nil || network == auditor.Network || roles.Check(tx.Officer(), roles.KeyRadios) != nil {
		return err
	}
	i.Changed = true
	return ourNetwork.Set(tx, auditor.Network)
}

func (i *Imported) keepRadio(tx *store.Tx, ring *keyring.Ring, heard *air.Radio) error {
	if len(heard.Tallies) == 0 {
		return nil
	}
	history, err := records.History(tx, heard.Ref)
	if errors.Is(err, store.ErrNotFound) || errors.Is(err, store.ErrTampered) {
		i.Warnings = append(i.Warnings, fmt.Sprintf("what was heard of one radio was not kept: %v", err))
		return nil
	}
	if err != nil {
		return err
	}
	radio := history.Radio
	counts := air.Keep(history, heard.Tallies)
	for _, tally := range heard.Tallies {
		for _, kept := range counts {
			if kept.IsLike(&tally.All) {
				i.list(air.OfRadio(ring, &radio, new(air.AsKept(tally.All, kept))))
			}
		}
	}
	if reflect.DeepEqual(counts, radio.Heard) {
		return nil
	}
	i.Changed = true
	radio.Heard = counts
	return tx.SaveRadio(&radio)
}

func (i *Imported) list(f air.Finding) {
	if f.Note {
		i.Notes = append(i.Notes, f)
	} else {
		i.Findings = append(i.Findings, f)
	}
}
