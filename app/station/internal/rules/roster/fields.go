package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"keywright/firmware"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Edit changes a radio's record. What is nil stays as it is.
type Edit struct {
	Name, Alias, Holder *string
	Model               *string
	Serial              *native.Serial
	Profile             *profile.Name
	UnitID              *p25.UnitID
	RSI                 *p25.RSI
	Status              *store.RadioStatus
	Groups              *[]string
	Personality         *string
	Firmware            *firmware.Version

	Kind                        *store.DeviceKind
	Department, AssetTag, Notes *string
	// Own sets some of the officer's own columns. An empty value takes the radio out of one.
	Own *[]store.OwnField
}

// fields declares each member of Edit. The forms, the flags, the roster import, the
// edit of many radios and its undoing, the log's words and the check of text all come from here.
var fields = []Field{
	{
		Name: "name", Label: "Name", Help: "its new name",
		value: textAt(func(r *store.Radio, e *Edit) (*string, **string) { return &r.Name, &e.Name }),
	},
	{
		Name: "holder", Label: "Holder", Help: "who has it", IsShared: true,
		value: textAt(func(r *store.Radio, e *Edit) (*string, **string) { return &r.Holder, &e.Holder }),
	},
	{
		Name: "department", Label: "Department", Help: "whose it is", IsShared: true,
		Headers: "department, dept, department name, dept name, division, bureau",
		value:   textAt(func(r *store.Radio, e *Edit) (*string, **string) { return &r.Department, &e.Department }),
	},
	{
		Name: "status", Label: "Status", Help: "where it is", IsShared: true,
		Kind: StatusField, Choices: asText(Statuses()),
		value: textAt(func(r *store.Radio, e *Edit) (*store.RadioStatus, **store.RadioStatus) {
			return &r.Status, &e.Status
		}),
	},
	{
		Name: "serial", Label: "Serial", Help: "its serial number",
		value: textAt(func(r *store.Radio, e *Edit) (*native.Serial, **native.Serial) { return &r.Serial, &e.Serial }),
	},
	{
		Name: "asset-tag", Label: "Asset tag", Help: "the number on its property label",
		Headers: "asset tag, asset tag number, asset number, asset id, asset, tag number, property tag, " +
			"property number, inventory number, inventory tag",
		value: textAt(func(r *store.Radio, e *Edit) (*string, **string) { return &r.AssetTag, &e.AssetTag }),
	},
	{
		Name: "kind", Label: "Kind", Help: "what it is, if it is not a radio", IsShared: true,
		Kind: ChoiceField, Choices: asText(deviceKinds), Headers: "kind, device kind, equipment kind",
		value: kindAt(func(r *store.Radio, e *Edit) (*store.DeviceKind, **store.DeviceKind) { return &r.Kind, &e.Kind }),
	},
	{
		Name: "model", Label: "Model", Help: "its model, if it is another maker's", IsShared: true,
		value: textAt(func(r *store.Radio, e *Edit) (*string, **string) { return &r.Model, &e.Model }),
	},
	{
		Name: "profile", Label: "Keywright profile", Help: "its kind, if it is a Keywright radio",
		Kind: ChoiceField, Choices: asText(profile.Names()),
		value: textAt(func(r *store.Radio, e *Edit) (*profile.Name, **profile.Name) { return &r.Profile, &e.Profile }),
	},
	{
		Name: "unit-id", Label: "Radio ID", Words: "Radio ID", Help: "its address in calls",
		Kind: NumberField, Max: int(model.MaxUnitID),
		value: numberAt(func(r *store.Radio, e *Edit) (*p25.UnitID, **p25.UnitID) { return &r.ID, &e.UnitID }),
	},
	{
		Name: "alias", Label: "Alias", Hint: "its name", Help: "what other radios show for it (default: its name)",
		Headers: "alias, unit alias, radio alias",
		value:   textAt(func(r *store.Radio, e *Edit) (*string, **string) { return &r.Alias, &e.Alias }),
	},
	{
		Name: "rsi", Label: "RSI", Words: "RSI", Hint: "its key management ID",
		Help: "its individual RSI, by which a third-party radio is recognized",
		Kind: NumberField, Max: int(p25.LastIndividualRSI),
		value: numberAt(func(r *store.Radio, e *Edit) (*p25.RSI, **p25.RSI) { return &r.RSI, &e.RSI }),
	},
	{
		Name: "groups", Label: "Key groups", Words: "key groups", Help: "the key groups that it should hold",
		Kind: GroupsField, IsShared: true,
		value: listAt(func(r *store.Radio, e *Edit) (*[]string, **[]string) { return &r.Plan.Groups, &e.Groups }),
	},
	{
		Name: "personality", Label: "Personality", Help: "the vault's personality that it should have",
		Kind: PersonalityField, IsShared: true,
		value: textAt(func(r *store.Radio, e *Edit) (*string, **string) { return &r.Plan.Personality, &e.Personality }),
	},
	{
		Name: "firmware", Label: "Firmware", Help: "the firmware that it should run",
		Kind: FirmwareField, IsShared: true,
		value: textAt(func(r *store.Radio, e *Edit) (*firmware.Version, **firmware.Version) {
			return &r.Plan.Firmware, &e.Firmware
		}),
	},
	{
		Name: "notes", Label: "Notes", Help: "anything else about it", longest: longestNote,
		value: textAt(func(r *store.Radio, e *Edit) (*string, **string) { return &r.Notes, &e.Notes }),
	},
}

// Fields lists what an officer can edit of a radio, in the order of a form.
func Fields() []Field { return slices.Clone(fields) }

// FieldKind is what a field takes, and so how a front asks for it.
type FieldKind string

// The kinds.
const (
	TextField   FieldKind = ""
	NumberField FieldKind = "number"
	// ChoiceField is one of its choices, or none. StatusField is always one.
	ChoiceField FieldKind = "choice"
	StatusField FieldKind = "status"
	// These three name what the vault has, or should have.
	GroupsField      FieldKind = "groups"
	PersonalityField FieldKind = "personality"
	FirmwareField    FieldKind = "firmware"
)

// Field is one thing that an officer can edit of a radio.
type Field struct {
	// Name is that of its flag, and of its column's meaning in a roster.
	Name string
	// Label stands beside it on a form, Hint in its empty box, and Help beside its flag.
	Label, Hint, Help string
	// Words name it in the log and in errors, where Name does not do.
	Words string
	// Headers are a roster's for it, with commas between. They are empty where package column
	// has them itself, because they tell a roster from other lists.
	Headers string
	Kind    FieldKind
	// Max bounds a number, and Choices are those of a choice or a status.
	Max     int
	Choices []string
	// IsShared is set for what many radios can have in common.
	IsShared bool

	// longest bounds a text that may be longer than most.
	longest int
	value   fieldValue
}

func (f Field) String() string {
	if f.Words != "" {
		return f.Words
	}
	return strings.ReplaceAll(f.Name, "-", " ")
}

// Of writes a radio's value. It is empty for none.
func (f Field) Of(r store.Radio) string { return f.value.text(&r) }

// Set adds the field to an edit. A number is in decimal, and a list has commas. Empty text empties the field.
func (f Field) Set(e *Edit, text string) error { return f.value.set(e, text) }

// IsIn reports whether an edit has the field.
func (f Field) IsIn(e Edit) bool { return f.value.isIn(&e) }

// Change is one field of one record, before and after.
type Change struct {
	Field string `json:"field"`
	From  string `json:"from"`
	To    string `json:"to"`
}

func (c Change) String() string {
	if c.From == "" {
		return fmt.Sprintf("%s %q", c.Field, c.To)
	}
	return fmt.Sprintf("%s %q (was %q)", c.Field, c.To, c.From)
}

// Apply gives a record the edit's values, and lists those that differ. It checks nothing.
func Apply(e Edit, r *store.Radio) (changes []Change) {
	for _, f := range fields {
		from := f.value.text(r)
		if f.value.apply(&e, r) {
			changes = append(changes, Change{Field: f.String(), From: from, To: f.value.text(r)})
		}
	}
	if e.Own != nil {
		changes = append(changes, applyOwn(*e.Own, r)...)
	}
	return changes
}

// SharedPart is the edit that gives any radio this one's shared fields.
func SharedPart(r store.Radio) (e Edit) {
	for _, f := range fields {
		if f.IsShared {
			f.value.take(&r, &e)
		}
	}
	return e
}

// checkTexts refuses free text that could not be shown.
func checkTexts(r store.Radio) error {
	if err := text.CheckName(r.Name, MaxName); err != nil {
		return fmt.Errorf("%w; choose another for the radio", err)
	}
	for _, f := range fields {
		value := f.value.text(&r)
		if value == "" || f.Kind != TextField && f.Kind != PersonalityField {
			continue
		}
		if err := text.CheckName(value, cmp.Or(f.longest, 2*MaxName)); err != nil {
			return fmt.Errorf("the %v: %w; correct it", f, err)
		}
	}
	return checkOwn(r.Own)
}

// fieldValue moves one field's value between a record, an edit and text, whatever its type.
type fieldValue interface {
	text(*store.Radio) string
	set(*Edit, string) error
	isIn(*Edit) bool
	// take copies from the record to the edit, and apply back again, reporting whether that changed it.
	take(*store.Radio, *Edit)
	apply(*Edit, *store.Radio) bool
}

// locator returns where a field is in a record, and in an edit.
type locator[T any] func(*store.Radio, *Edit) (*T, **T)

type typedValue[T any] struct {
	at     locator[T]
	format func(T) string
	parse  func(string) (T, error)
	equal  func(a, b T) bool
}

// The two halves of a locator are each asked with a stand-in for the other, which is never written.
var (
	noRadio store.Radio
	noEdit  Edit
)

func (v typedValue[T]) text(r *store.Radio) string {
	value, _ := v.at(r, &noEdit)
	return v.format(*value)
}

func (v typedValue[T]) set(e *Edit, text string) error {
	parsed, err := v.parse(text)
	if err != nil {
		return err
	}
	_, edited := v.at(&noRadio, e)
	*edited = &parsed
	return nil
}

func (v typedValue[T]) isIn(e *Edit) bool {
	_, edited := v.at(&noRadio, e)
	return *edited != nil
}

func (v typedValue[T]) take(r *store.Radio, e *Edit) {
	value, edited := v.at(r, e)
	*edited = new(*value)
}

func (v typedValue[T]) apply(e *Edit, r *store.Radio) bool {
	value, edited := v.at(r, e)
	if *edited == nil || v.equal(*value, **edited) {
		return false
	}
	*value = **edited
	return true
}

func isEqual[T comparable](a, b T) bool { return a == b }

func textAt[T ~string](at locator[T]) fieldValue {
	return typedValue[T]{
		at: at, equal: isEqual[T],
		format: func(value T) string { return string(value) },
		parse:  func(text string) (T, error) { return T(text), nil },
	}
}

func numberAt[T ~uint32](at locator[T]) fieldValue {
	format := func(value T) string { return text.NonZero(uint32(value)) }
	parse := func(digits string) (T, error) {
		if digits == "" {
			return 0, nil
		}
		n, err := strconv.ParseUint(digits, 10, 32)
		return T(n), err
	}
	return typedValue[T]{at: at, equal: isEqual[T], format: format, parse: parse}
}

func listAt(at locator[[]string]) fieldValue {
	return typedValue[[]string]{
		at: at, equal: slices.Equal[[]string],
		format: func(items []string) string { return strings.Join(items, ", ") },
		parse:  func(text string) ([]string, error) { return table.SplitList(text), nil },
	}
}

func asText[T ~string](values []T) (all []string) {
	for _, value := range values {
		all = append(all, string(value))
	}
	return all
}
