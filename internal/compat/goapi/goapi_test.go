package goapi_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"keywright/internal/compat/goapi"
	. "keywright/internal/testkit"
)

// A change is a declaration, and what became of it.
type change struct {
	old, now string
	// breaks is the claim that must fail.
	breaks string
}

const inner = `package inner
type Moved struct{ A int "json:\"a\"" }
func (Moved) M() {}
type Secret struct{}
func (Secret) Wipe() {}
type Unwiped struct{}
type Before struct{ Kind Kind }
type Kind string
type After struct{ Kind NewKind }
type NewKind string
const First NewKind = "first"
type Base struct{ N int }
type Grown struct{ Details []string }
`

func module(t *testing.T, declarations []string) string {
	folder := t.TempDir()
	sources := map[string]string{
		"go.mod":                  "module m\ngo 1.26\n",
		"internal/inner/inner.go": inner,
		"p/p.go": "package p\nimport \"m/internal/inner\"\nvar _ inner.Moved\n" +
			strings.Join(declarations, "\n"),
	}
	for name, source := range sources {
		path := filepath.Join(folder, name)
		OK(t, os.MkdirAll(filepath.Dir(path), 0o700))
		OK(t, os.WriteFile(path, []byte(source), 0o600))
	}
	return folder
}

func versions(t *testing.T, changes []change) (program *goapi.Program, oldFolder, newFolder string) {
	var old, now []string
	for _, c := range changes {
		old = append(old, c.old)
		now = append(now, c.now)
	}
	oldFolder = module(t, old)
	return Must(goapi.Generate(oldFolder))(t), oldFolder, module(t, now)
}

var breaks = []change{
	{old: "func Gone() {}", now: "", breaks: "type of p.Gone"},
	{old: "func Grows(int) {}", now: "func Grows(int, ...int) {}", breaks: "type of p.Grows"},
	{old: "var List []int", now: "type ints []int; var List ints", breaks: "type of p.List"},
	{old: "const Value = 1", now: "const Value = 2", breaks: "value of p.Value"},
	{old: "const Third = 1.0 / 3", now: "const Third = 0.3", breaks: "value of p.Third"},
	{old: "const Untyped = 1", now: "const Untyped int = 1", breaks: "type of p.Untyped"},
	{old: "const Typed int8 = 1", now: "const Typed int16 = 1", breaks: "type of p.Typed"},
	{old: "type Width uint8", now: "type Width uint16", breaks: "underlying type of p.Width"},
	{old: "type Field struct{ A int }", now: "type Field struct{ A int64 }", breaks: "type of p.Field.A"},
	{old: "type Equal struct{}", now: "type Equal struct{ b []int }", breaks: "comparability of p.Equal"},
	{old: "type Flat struct{ A int }", now: "type Flat struct{ inner.Moved }", breaks: "place of p.Flat.A"},
	{old: "type More interface{ A() }", now: "type More interface{ A(); B() }", breaks: "methods of p.More"},
	{old: "type Less interface{ A(); B() }", now: "type Less interface{ A() }", breaks: "methods of p.Less"},
	{old: "type V int; func (V) M() {}", now: "type V int; func (*V) M() {}", breaks: "receiver of p.V.M"},
	{old: "type P int; func (*P) M() {}", now: "type P int; func (*P) M(int) {}", breaks: "type of p.P.M"},
	{old: "type One int; type Two int", now: "type One int; type Two = One", breaks: "distinctness of all types"},
	{old: "func G[T any](T) {}", now: "func G[T comparable](T) {}", breaks: "type of p.G"},
	{old: "type Box[T any] struct{ V T }", now: "type Box[T any] struct{ V *T }", breaks: "type of p.Box.V"},
	{old: "type Set interface{ ~int | ~uint }", now: "type Set interface{ ~int }", breaks: "type set of p.Set"},
	{old: "type Key = inner.Secret", now: "type Key = inner.Unwiped", breaks: "type of p.Key.Wipe"},
	{old: "type Lean struct{}", now: "type Lean = inner.Grown", breaks: "comparability of p.Lean"},
	{
		old:    "type Desk struct{ N int }; type Holder struct{ Desk }",
		now:    "type Desk = inner.Base; type Holder struct{ inner.Base }",
		breaks: "type of p.Holder.Desk",
	},
	{
		old:    "type Sealed interface{ seal() }; type In int; func (In) seal() {}",
		now:    "type Sealed interface{ seal() }; type In int",
		breaks: "interfaces of p.In",
	},
	{
		old:    "type hidden struct{ A int }; func Hidden() (*hidden, error) { return nil, nil }",
		now:    "type hidden struct{ B int }; func Hidden() (*hidden, error) { return nil, nil }",
		breaks: "type of p.Hidden's result 1.A",
	},
}

func TestEachBreakIsNamed(t *testing.T) {
	t.Parallel()
	program, old, now := versions(t, breaks)
	OK(t, program.Check(old, t.TempDir()))
	err := program.Check(now, t.TempDir())
	for _, c := range breaks {
		ErrorHas(t, err, "\n"+c.breaks+":")
	}
}

func TestARenamedJSONFieldIsABreakUnlessWaived(t *testing.T) {
	t.Parallel()
	renamed := change{old: "type T struct{ A int `json:\"a,omitempty\"` }", now: "type T struct{ A int `json:\"b\"` }"}
	program, _, now := versions(t, []change{renamed})
	ErrorHas(t, program.Check(now, t.TempDir()), "JSON name of p.T.A: it was a and is now b")
	Equal(t, false, program.Waive("JSON name of p.T.B"))
	Equal(t, true, program.Waive("JSON name of p.T.A"))
	OK(t, program.Check(now, t.TempDir()))
}

func TestAdditionsAndMovesAreNoBreak(t *testing.T) {
	t.Parallel()
	program, _, now := versions(t, []change{
		{old: "type Moved struct{ A int `json:\"a\"` }; func (Moved) M() {}", now: "type Moved = inner.Moved"},
		{old: "func Take(m Moved) {}", now: "func Take(renamed inner.Moved) {}"},
		{old: "type Q = inner.Before; type K = inner.Kind", now: "type Q = inner.After; type K = inner.NewKind"},
		{old: "const First K = \"first\"", now: "const First = inner.First"},
		{old: "type Desk struct{ N int }; type H struct{ *Desk }", now: "type Desk = inner.Base; type H struct{ *Desk }"},
		{old: "type S struct{ A int }", now: "type S struct{ B string; A int }; func (S) New() {}"},
		{old: "const Huge = 1 << 70", now: "const Huge = 2 << 69; const Added = 1"},
	})
	OK(t, program.Check(now, t.TempDir()))
}
