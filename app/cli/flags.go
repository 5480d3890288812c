package cli

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"keywright/app/station"
	"keywright/firmware"
	"keywright/internal/flagonce"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// The kinds of flag that several commands take.
var (
	slnFlag       = number[p25.SLN](0, 0xFFFF)
	keyIDFlag     = number[p25.KeyID](0, 0xFFFF)
	keysetFlag    = number[p25.Keyset](1, 0xFF)
	tekKeysetFlag = number[p25.Keyset](1, p25.KEKKeyset-1)
	daysFlag      = number[station.Days](0, 36500)
	profileFlag   = choice(profile.Names()...)
	passwordFlag  = choice(native.UserPassword, native.ZonePassword, native.ModulePassword)
	switchFlag    = choice(model.On, model.Off)
	algorithmFlag = parser[p25.Algorithm]{kind: "NAME", parse: p25.ParseAlgorithm}
	versionFlag   = parser[firmware.Version]{kind: "X.Y.Z", parse: parseVersion}
	dateFlag      = parser[time.Time]{kind: "YYYY-MM-DD", parse: parseDate}
	momentFlag    = parser[time.Time]{kind: "'YYYY-MM-DD HH:MM'", parse: text.ParseMoment}
)

// parser reads one kind of flag.
type parser[T any] struct {
	kind  string // what stands for the value in the help
	parse func(string) (T, error)
}

// flag sets target, whose present value is the default.
func (p parser[T]) flag(c *cobra.Command, target *T, name, usage string) {
	v := &value[T]{parser: p, set: func(parsed T) { *target = parsed }}
	if !reflect.ValueOf(target).Elem().IsZero() {
		v.shown = fmt.Sprint(*target)
	}
	c.Flags().Var(v, name, usage)
}

// optional leaves target nil unless the flag is given.
func (p parser[T]) optional(c *cobra.Command, target **T, name, usage string) {
	v := &value[T]{parser: p, set: func(parsed T) { *target = &parsed }}
	c.Flags().Var(v, name, usage)
}

// repeated appends each use of the flag.
func (p parser[T]) repeated(c *cobra.Command, target *[]T, name, usage string) {
	add := func(parsed T) { *target = append(*target, parsed) }
	c.Flags().Var(&value[T]{parser: p, set: add, accumulates: true}, name, usage)
}

// valuesFlag takes values with commas between, and leaves target nil unless it is given.
func valuesFlag[T any](c *cobra.Command, p parser[T], target **[]T, name, usage string) {
	all := parser[[]T]{kind: p.kind + ",..."}
	all.parse = func(given string) (values []T, err error) {
		for _, item := range table.SplitList(given) {
			value, err := p.parse(item)
			if err != nil {
				return nil, err
			}
			values = append(values, value)
		}
		return values, nil
	}
	all.optional(c, target, name, usage)
}

// listFlag takes names with commas between, and adds up its uses. It leaves
// target nil unless it is given, so that an empty list can be asked for.
func listFlag(c *cobra.Command, target **[]string, name, usage string) {
	var all []string
	add := func(list string) {
		for _, item := range table.SplitList(list) {
			if !slices.Contains(all, item) {
				all = append(all, item)
			}
		}
		*target = &all
	}
	list := words[string]()
	list.kind = "A,B"
	c.Flags().Var(&value[string]{parser: list, set: add, accumulates: true}, name, usage)
}

// value is a flag that is checked as it is read, so that a bad one is a
// usage error.
type value[T any] struct {
	parser[T]
	set         func(T)
	shown       string
	accumulates bool
}

func (v *value[T]) String() string { return v.shown }
func (v *value[T]) Type() string   { return v.kind }
func (v *value[T]) isList() bool   { return v.accumulates }

func (v *value[T]) Set(given string) error {
	parsed, err := v.parse(given)
	if err != nil {
		return err
	}
	v.set(parsed)
	if !v.accumulates {
		v.shown = ""
	}
	// Go syntax, because a type's own words may be the same for two values.
	v.shown += fmt.Sprintf("%#v ", parsed)
	return nil
}

// singleValue is a flag that refuses a second, different value.
type singleValue struct {
	*flagonce.Value
	kind string
}

func (v singleValue) Type() string { return v.kind }

// refuseRepeats sees to it that no flag of c, or of a command below it, drops
// a value: a list adds up its uses, and any other refuses one that differs.
func refuseRepeats(c *cobra.Command) {
	guard := func(f *pflag.Flag) {
		if !keepsEveryValue(f.Value) {
			f.Value = singleValue{Value: flagonce.Wrap(f.Value), kind: f.Value.Type()}
		}
	}
	c.Flags().VisitAll(guard)
	c.PersistentFlags().VisitAll(guard)
	for _, child := range c.Commands() {
		refuseRepeats(child)
	}
}

func keepsEveryValue(v pflag.Value) bool {
	switch v := v.(type) {
	case singleValue, pflag.SliceValue:
		return true
	case interface{ isList() bool }:
		return v.isList()
	}
	return false
}

// number takes decimal, or hex after 0x.
func number[T ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~int](least, most T) parser[T] {
	parse := func(given string) (T, error) {
		base := 10
		digits, isHex := strings.CutPrefix(strings.ToLower(given), "0x")
		if isHex {
			base = 16
		}
		n, err := strconv.ParseUint(digits, base, 64)
		if err != nil || n < uint64(least) || n > uint64(most) {
			return 0, fmt.Errorf("give a number from %d to %d, in decimal or after 0x", uint64(least), uint64(most))
		}
		return T(n), nil
	}
	return parser[T]{kind: "N", parse: parse}
}

func choice[T ~string](options ...T) parser[T] {
	var names []string
	for _, option := range options {
		names = append(names, string(option))
	}
	parse := func(given string) (T, error) {
		if !slices.Contains(names, given) {
			return "", fmt.Errorf("choose one of %s", strings.Join(names, ", "))
		}
		return T(given), nil
	}
	return parser[T]{kind: strings.Join(names, "|"), parse: parse}
}

func words[T ~string]() parser[T] {
	parse := func(given string) (T, error) { return T(given), nil }
	return parser[T]{kind: "TEXT", parse: parse}
}

// parseVersion takes an empty version too, which clears a plan's.
func parseVersion(given string) (firmware.Version, error) {
	if given == "" {
		return "", nil
	}
	version := firmware.Version(given)
	_, err := version.Counter()
	return version, err
}

func parseDate(given string) (time.Time, error) {
	return time.ParseInLocation(time.DateOnly, given, time.Local)
}

func addSelection(c *cobra.Command, sel *station.Selection) {
	c.Flags().BoolVar(&sel.All, "all", false, "all active keys")
	c.Flags().StringArrayVar(&sel.Groups, "group", nil, "the active keys of a `GROUP`; may be repeated")
}

// needSelection refuses a command that names no keys, before the vault is unlocked.
func needSelection(c *cobra.Command, sel *station.Selection) {
	c.PreRunE = func(_ *cobra.Command, args []string) error {
		sel.Names = args
		if sel.IsEmpty() {
			return usage("choose keys: --all, --group, or their names")
		}
		return nil
	}
}
