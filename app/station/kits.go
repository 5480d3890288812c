package station

import (
	"keywright/app/station/internal/ops/kits"
	"keywright/store"
)

// Kits lists those that this vault has issued or opened, oldest first.
func (s *Station) Kits() ([]Kit, error) { return kits.ListKits(s.env()) }

// Address is Recipient, with the fingerprint of the kits that this vault now issues.
func (s *Station) Address() (recipient, fingerprint string, err error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return "", "", err
	}
	return kits.Address(s.env())
}

// IssueKit lends another vault some radios' records and plans, and the keys that they need.
func (s *Station) IssueKit(order KitOrder, keep func(file []byte) error) (kit Kit, err error) {
	if err := s.Allow(MayExportKeys); err != nil {
		return Kit{}, err
	}
	return kits.IssueKit(s.env(), order, keep)
}

// ReportKitLost starts a job, as for a lost radio: a kit's laptop is in other hands, so all its keys are
// compromised.
func (s *Station) ReportKitLost(o Officer, id store.KitID, dryRun bool) (Loss, error) {
	if err := s.Allow(MayReportLoss); err != nil {
		return Loss{}, err
	}
	return kits.ReportKitLost(s.env(), o, id, dryRun)
}

// WithdrawKit closes a kit that was never opened, because its file is damaged or was never written.
func (s *Station) WithdrawKit(o Officer, id store.KitID) (Kit, error) {
	if err := s.Allow(MayExportKeys); err != nil {
		return Kit{}, err
	}
	return kits.Withdraw(s.env(), o, id)
}

// MergeReturn checks that a return is from the laptop that its kit was issued to, and brings its records and log
// home. It asks before it takes that laptop's word for more than what it saw.
func (s *Station) MergeReturn(o Officer, r MergeOptions) (KitMerge, error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return KitMerge{}, err
	}
	return kits.MergeReturn(s.env(), o, r)
}

// OpenKit takes in a kit's radios and keys, until they are returned.
func (s *Station) OpenKit(o Officer, file []byte, signer string) (Kit, error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return Kit{}, err
	}
	return kits.OpenKit(s.env(), o, file, signer)
}

// ReturnKit makes the file that takes the open kit's results and log home, and removes its keys and radios from
// this vault.
func (s *Station) ReturnKit(o Officer, id store.KitID, keep func(file []byte) error) (kit Kit, err error) {
	if err := s.Allow(MayKeyRadios); err != nil {
		return Kit{}, err
	}
	return kits.ReturnKit(s.env(), o, id, keep)
}

// Kit is radios and keys that one vault has lent to another.
type Kit = kits.Kit

// DefaultKitDays is how long a kit lasts unless the officer says.
const DefaultKitDays = kits.DefaultKitDays

// KitOrder says what kit to issue.
type KitOrder = kits.KitOrder

// MergeOptions says which return to merge, and how.
type MergeOptions = kits.MergeOptions

// KitMerge is what a kit's return brought home.
type KitMerge = kits.KitMerge

// Conflict is a radio that two laptops saw.
type Conflict = kits.Conflict
