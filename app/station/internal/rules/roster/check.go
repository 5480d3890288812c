package roster

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"keywright/app/station/internal/rules/keyring"
	"keywright/keyloader"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/p25"
	"keywright/store"
)

// MaxName is the longest name of a radio or an operator.
const MaxName = 64

// Statuses lists where a radio can be.
func Statuses() []store.RadioStatus {
	return []store.RadioStatus{
		store.InService, store.SpareRadio, store.InRepair, store.MissingRadio, store.Lost, store.RetiredRadio,
	}
}

// Check refuses a record that could not be shown or met.
func Check(r store.Radio) error {
	if err := checkTexts(r); err != nil {
		return err
	}
	switch {
	case !slices.Contains(Statuses(), r.Status):
		return fmt.Errorf("there is no status %q; choose one of %v", string(r.Status), Statuses())
	case r.Kind != "" && !slices.Contains(deviceKinds, r.Kind):
		return fmt.Errorf("there is no kind %q; choose one of %v, or none for a radio", string(r.Kind), deviceKinds)
	case r.ID > model.MaxUnitID:
		return fmt.Errorf("a Radio ID is at most %d", model.MaxUnitID)
	case r.RSI != 0 && !r.RSI.IsIndividual():
		return fmt.Errorf("an individual RSI is from %d to %d", p25.FirstIndividualRSI, p25.LastIndividualRSI)
	}
	if r.Plan.Firmware != "" {
		if _, err := r.Plan.Firmware.Counter(); err != nil {
			return err
		}
	}
	if r.Profile != "" {
		if _, err := profile.Lookup(r.Profile); err != nil {
			return err
		}
	}
	return keyloader.CheckGroups(r.Plan.Groups)
}

// Twins are two working radios with one unit ID or RSI.
type Twins struct{ First, Second, address string }

func (t Twins) Error() string {
	return fmt.Sprintf("radios %q and %q would both have %s; change one", t.First, t.Second, t.address)
}

// CheckAddresses refuses any twins.
func CheckAddresses(radios []store.Radio) error {
	var faults []error
	for _, twins := range FindTwins(radios) {
		faults = append(faults, twins)
	}
	return errors.Join(faults...)
}

// FindTwins lists them all.
func FindTwins(radios []store.Radio) (all []Twins) {
	owners := map[string]string{}
	claim := func(radio, address string) {
		if other, taken := owners[address]; taken {
			all = append(all, Twins{First: other, Second: radio, address: address})
		}
		owners[address] = radio
	}
	for _, r := range radios {
		if keyring.IsGone(r) {
			continue
		}
		if r.ID != 0 {
			claim(r.Name, fmt.Sprint("Radio ID ", r.ID))
		}
		if HasRSI(r) {
			claim(r.Name, fmt.Sprint("RSI ", r.RSI))
		}
	}
	return all
}

// Remember keeps what a later loss must know of the record as it was.
func Remember(r *store.Radio, was store.Radio) {
	for _, group := range was.Plan.Groups {
		if !keyring.HasName(r.Plan.Groups, group) && !keyring.HasName(r.FormerGroups, group) {
			r.FormerGroups = append(r.FormerGroups, group)
		}
	}
	if former := label(was); former != label(*r) && former > FactoryRSI && !slices.Contains(r.FormerRSIs, former) {
		r.FormerRSIs = append(slices.Clone(r.FormerRSIs), former)
	}
	if r.ID != was.ID && !keyring.IsBarred(*r) {
		r.Heard = nil // those calls bore another ID
	}
	if !keyring.IsBarred(*r) {
		r.Losses = slices.Clone(r.Losses)
		for i := range r.Losses {
			r.Losses[i].Found = true
		}
	}
}

// OpenLoss returns the loss from which a radio has not come back, or nil.
func OpenLoss(r *store.Radio) *store.Loss {
	if len(r.Losses) == 0 || r.Losses[len(r.Losses)-1].Found {
		return nil
	}
	return &r.Losses[len(r.Losses)-1]
}

// CheckFree refuses an RSI that another record has, even a lost radio's.
func CheckFree(radios []store.Radio, radio store.RadioRef, rsi p25.RSI) error {
	for _, other := range radios {
		if other.Ref != radio && other.RSI == rsi && HasRSI(other) {
			return fmt.Errorf("radio %q has RSI %d; choose another", other.Name, rsi)
		}
	}
	return nil
}

// Lose marks a record lost, and returns all that its open loss has now exposed.
func Lose(r *store.Radio, exposed []store.KeyRef, now time.Time) []store.KeyRef {
	r.Status = store.Lost
	r.MissingSince = time.Time{}
	r.Losses = slices.Clone(r.Losses)
	if OpenLoss(r) == nil {
		r.Losses = append(r.Losses, store.Loss{At: now})
	}
	loss := OpenLoss(r)
	all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(loss.Keys, exposed))))
	loss.Closed = loss.Closed && len(all) == len(loss.Keys)
	loss.Keys = all
	return all
}

// DescribeLoss keeps the earliest date and the latest case number, and reports whether either is news.
func DescribeLoss(loss *store.Loss, since time.Time, number string) (isNews bool) {
	if !since.IsZero() && (loss.Since.IsZero() || since.Before(loss.Since)) {
		loss.Since = since
		isNews = true
	}
	if number != "" && number != loss.Case {
		loss.Case = number
		isNews = true
	}
	return isNews
}
