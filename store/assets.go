package store

import (
	"time"

	"keywright/serialproto/p25"
)

// Asset is what an agency's list of equipment says of a radio.
type Asset struct {
	// Kind is empty for a radio.
	Kind       DeviceKind `json:"kind,omitempty"`
	Department string     `json:"department,omitempty"`
	AssetTag   string     `json:"asset_tag,omitempty"`
	Notes      string     `json:"notes,omitempty"`
	Own        []OwnField `json:"own_columns,omitempty"`
}

// DeviceKind is what else than a radio a record may be of.
type DeviceKind string

// The kinds.
const (
	Console   DeviceKind = "console"
	Recorder  DeviceKind = "recorder"
	KeyLoader DeviceKind = "key-loader"
)

// OwnField is a radio's value in a column that the officer has added to the roster.
type OwnField struct {
	Column string `json:"column"`
	Value  string `json:"value"`
}

// ShopVisit is a radio's stay at a shop.
type ShopVisit struct {
	Ticket string    `json:"ticket,omitempty"`
	Since  time.Time `json:"since,omitzero"`
}

// Swap ties a radio to the spare that stands in for it. Both records have one.
type Swap struct {
	// ID is the same on both. A restore may renumber them, and an edit may rename them.
	ID      string `json:"id"`
	IsSpare bool   `json:"is_spare,omitempty"`
	// MovedID is set if the spare took the radio's unit ID. OwnID is then the one that this record had.
	MovedID bool       `json:"moved_unit_id,omitempty"`
	OwnID   p25.UnitID `json:"own_unit_id,omitempty"`
	// These are what the spare's record had.
	OwnPlan       Plan   `json:"own_plan,omitzero"`
	OwnHolder     string `json:"own_holder,omitempty"`
	OwnDepartment string `json:"own_department,omitempty"`
}
