package cli

import (
	"fmt"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/firmware"
	"keywright/internal/table"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// value is a flag that is checked as it is read, so that a bad one is a
// usage error.
type value[T any] struct {
	parse func(string) (T, error)
	set   func(T)
	kind  string
	shown string
}

func (v *value[T]) String() string { return v.shown }
func (v *value[T]) Type() string   { return v.kind }

func (v *value[T]) Set(text string) error {
	parsed, err := v.parse(text)
	if err == nil {
		v.set(parsed)
	}
	return err
}

// parser reads one kind of flag.
type parser[T any] struct {
	kind  string
	parse func(string) (T, error)
}

// flag sets target, whose present value is the default.
func (p parser[T]) flag(c *cobra.Command, target *T, name, usage string) {
	v := &value[T]{parse: p.parse, kind: p.kind, set: func(parsed T) { *target = parsed }}
	if !reflect.ValueOf(target).Elem().IsZero() {
		v.shown = fmt.Sprint(*target)
	}
	c.Flags().Var(v, name, usage)
}

// optional leaves target nil unless the flag is given.
func (p parser[T]) optional(c *cobra.Command, target **T, name, usage string) {
	c.Flags().Var(&value[T]{parse: p.parse, kind: p.kind, set: func(parsed T) { *target = &parsed }}, name, usage)
}

// repeated appends each use of the flag.
func (p parser[T]) repeated(c *cobra.Command, target *[]T, name, usage string) {
	c.Flags().Var(&value[T]{parse: p.parse, kind: p.kind, set: func(parsed T) { *target = append(*target, parsed) }}, name, usage)
}

// number takes decimal, or hex after 0x.
func number[T ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~int](least, most T) parser[T] {
	return parser[T]{"N", func(text string) (T, error) {
		base := 10
		digits, hex := strings.CutPrefix(strings.ToLower(text), "0x")
		if hex {
			base = 16
		}
		n, err := strconv.ParseUint(digits, base, 64)
		if err != nil || n < uint64(least) || n > uint64(most) {
			return 0, fmt.Errorf("give a number from %d to %d, in decimal or after 0x", uint64(least), uint64(most))
		}
		return T(n), nil
	}}
}

func choice[T ~string](options ...T) parser[T] {
	var names []string
	for _, option := range options {
		names = append(names, string(option))
	}
	return parser[T]{strings.Join(names, "|"), func(text string) (T, error) {
		if !slices.Contains(names, text) {
			return "", fmt.Errorf("choose one of %s", strings.Join(names, ", "))
		}
		return T(text), nil
	}}
}

func words[T ~string]() parser[T] {
	return parser[T]{"TEXT", func(text string) (T, error) { return T(text), nil }}
}

var (
	slnFlag      = number[p25.SLN](0, 0xFFFF)
	keysetFlag   = number[p25.Keyset](1, 0xFF)
	daysFlag     = number[station.Days](0, 36500)
	profileFlag  = choice(profile.Names()...)
	passwordFlag = choice(native.UserPassword, native.ZonePassword, native.ModulePassword)
	switchFlag   = choice(model.On, model.Off)
	listFlag     = parser[[]string]{"A,B", func(text string) ([]string, error) { return table.SplitList(text), nil }}
	versionFlag  = parser[firmware.Version]{"X.Y.Z", func(text string) (_ firmware.Version, err error) {
		if text != "" {
			_, err = firmware.Version(text).Counter()
		}
		return firmware.Version(text), err
	}}
)

type targetFlags struct {
	station.Target
	trace string
}

func (f *targetFlags) add(c *cobra.Command, named bool) {
	c.Flags().StringVar(&f.Port, "port", "", "a serial `DEVICE`, HOST:PORT for UDP, or sim:NAME")
	f.addLink(c, named)
}

func (f *targetFlags) addLink(c *cobra.Command, named bool) {
	f.Link = station.Auto
	choice(station.Links()...).flag(c, &f.Link, "link", "how to reach the radio")
	c.Flags().StringVar(&f.trace, "trace", "", "write the key management messages to `FILE`, with keys blanked")
	if named {
		c.Flags().StringVar(&f.Radio, "radio", "", "the `NAME` of a third-party radio's record, which is made if new")
	}
}

func (a *app) target(f targetFlags) (station.Target, error) {
	if f.Officer = a.officer(); f.trace != "" {
		if err := a.checkOutput(f.trace, false); err != nil {
			return f.Target, err
		}
		file, err := os.OpenFile(f.trace, os.O_CREATE|os.O_TRUNC|os.O_WRONLY, 0o600)
		if err != nil {
			return f.Target, fmt.Errorf("the trace cannot be written: %w; choose another file", err)
		}
		f.Trace, a.cleanup = file, append(a.cleanup, file.Close)
	}
	return f.Target, nil
}

func addSelection(c *cobra.Command, sel *station.Selection) {
	c.Flags().BoolVar(&sel.All, "all", false, "all active keys")
	c.Flags().StringArrayVar(&sel.Groups, "group", nil, "the active keys of a `GROUP`; may be repeated")
}

// needSelection refuses a command that names no keys, before the vault is unlocked.
func needSelection(c *cobra.Command, sel *station.Selection) {
	c.PreRunE = func(_ *cobra.Command, args []string) error {
		if sel.Names = args; sel.IsEmpty() {
			return usage("choose keys: --all, --group, or their names")
		}
		return nil
	}
}
