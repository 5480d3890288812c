package goapi

import (
	"fmt"
	"go/constant"
	"go/types"
	"reflect"
	"slices"
	"strings"
)

// writer turns declarations into uses.
type writer struct {
	*speller
	uses []Use
	// concrete are the named types so far that a value can have.
	concrete []*types.Named
	// sealed are the interfaces so far that only their own package can satisfy.
	sealed []*types.Named
	// within are the hidden types being walked, which may refer to themselves.
	within []types.Type
}

// subject is a declaration, or a part of one.
type subject struct {
	label    string // for people
	code     string // for the compiler
	generics string // the type parameters that code needs
}

func (s subject) member(name string) subject {
	return subject{label: s.label + "." + name, code: s.code + "." + name, generics: s.generics}
}

// claim adds statements that compile only while something holds of s.
func (w *writer) claim(what string, s subject, format string, args ...any) {
	code := fmt.Sprintf("func _%s() { %s }", s.generics, fmt.Sprintf(format, args...))
	w.uses = append(w.uses, Use{Claim: what + " of " + s.label, code: code})
}

// claimType pins the type that a pointer points to. If no caller could name
// that type, it pins what a caller could reach through the pointer.
func (w *writer) claimType(s subject, pointer string, t types.Type) {
	if text, ok := w.spell(t); ok {
		w.claim("type", s, "var _ *%s = %s", text, pointer)
		return
	}
	w.claim("presence", s, "_ = %s", pointer)
	w.useHidden(subject{label: s.label, code: "(*" + pointer + ")", generics: s.generics}, t)
}

func (w *writer) usePackage(p *types.Package) {
	for _, object := range exported(p) {
		s := subject{label: p.Name() + "." + object.Name(), code: w.name(object)}
		if generic, ok := object.Type().(interface{ TypeParams() *types.TypeParamList }); ok && declares(object) {
			declared, passed := w.generics(generic.TypeParams())
			s.generics = declared
			s.code += passed
		}
		switch object := object.(type) {
		case *types.Const:
			w.useConstant(s, object)
		case *types.Var:
			w.claimType(s, "&"+s.code, object.Type())
		case *types.Func:
			w.claimType(s, "pointerTo("+s.code+")", object.Type())
		case *types.TypeName:
			w.useType(s, object)
		}
	}
}

// declares reports whether an object can have type parameters of its own.
func declares(object types.Object) bool {
	switch object.(type) {
	case *types.Func, *types.TypeName:
		return true
	}
	return false
}

func (w *writer) useConstant(s subject, c *types.Const) {
	literal := c.Val().ExactString()
	if c.Val().Kind() == constant.Float {
		literal = strings.Replace(literal, "/", ".0/", 1)
	}
	// Were the comparison false, the map would have a key twice.
	w.claim("value", s, "const same = %s == %s; _ = map[bool]int{false: 0, same: 1}", s.code, literal)

	basic, ok := c.Type().(*types.Basic)
	if !ok || basic.Info()&types.IsUntyped == 0 {
		w.claimType(s, "pointerTo("+s.code+")", c.Type())
		return
	}
	switch c.Val().Kind() {
	case constant.String:
		w.claim("type", s, "const _ anyString = %s", s.code)
	case constant.Bool:
		w.claim("type", s, "const _ anyBool = %s", s.code)
	default:
		w.claim("type", s, "const _ anyNumber = %s", s.code)
		// Times zero, since the value itself may not fit.
		w.claim("type", s, "var _ *%s = pointerTo(%s * 0)", types.Default(basic), s.code)
	}
}

func (w *writer) useType(s subject, name *types.TypeName) {
	t := types.Unalias(name.Type())
	if contract, ok := t.Underlying().(*types.Interface); ok && !contract.IsMethodSet() {
		w.useConstraint(s, contract)
		return
	}
	w.claim("presence", s, "var _ %s", s.code)
	if name.IsAlias() {
		w.claimType(s, "new("+s.code+")", t)
	}
	if types.Comparable(t) {
		w.claim("comparability", s, "isComparable[%s]()", s.code)
	}
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		w.useLiteral(s, underlying)
		w.useFields(subject{label: s.label, code: "new(" + s.code + ")", generics: s.generics}, t)
	case *types.Interface:
		w.useInterface(s, underlying)
	default:
		w.useUnderlying(s, underlying)
	}
	w.useMethods(s, t)
	w.remember(s, t)
}

func (w *writer) remember(s subject, t types.Type) {
	named, ok := t.(*types.Named)
	if !ok || s.generics != "" || slices.Contains(w.concrete, named) {
		return
	}
	if !types.IsInterface(named) {
		w.concrete = append(w.concrete, named)
	} else if _, open := w.spell(named.Underlying()); !open {
		w.sealed = append(w.sealed, named)
	}
}

// declare adds a generic function, for a claim to instantiate.
func (w *writer) declare(what string, s subject, generics string) string {
	name := fmt.Sprint("accept", len(w.uses))
	w.uses = append(w.uses, Use{Claim: what + " of " + s.label, code: "func " + name + generics + "() {}"})
	return name
}

func (w *writer) useUnderlying(s subject, underlying types.Type) {
	text, ok := w.spell(underlying)
	if !ok {
		return
	}
	if s.generics != "" {
		w.claim("underlying type", s, "_ = (*%s)(new(%s))", text, s.code)
		return
	}
	accept := w.declare("underlying type", s, "[_ ~"+text+"]")
	w.claim("underlying type", s, "%s[%s]()", accept, s.code)
}

// useConstraint checks that all which satisfied a constraint still does.
func (w *writer) useConstraint(s subject, constraint *types.Interface) {
	accept := w.declare("type set", s, "[_ "+s.code+"]")
	if text, ok := w.spell(constraint); ok {
		s.generics = "[T " + text + "]"
		w.claim("type set", s, "%s[T]()", accept)
	}
}

// useInterface goes both ways, since callers both use and implement one.
func (w *writer) useInterface(s subject, contract *types.Interface) {
	if text, ok := w.spell(contract); ok {
		w.claim("methods", s, "var old %s; var now %s = old; old = now", text, s.code)
	}
}

// useLiteral names each field in a literal, which a promoted one would not allow.
func (w *writer) useLiteral(s subject, t *types.Struct) {
	for i := range t.NumFields() {
		field := t.Field(i)
		if !field.Exported() {
			continue
		}
		member := s.member(field.Name())
		w.claim("place", member, "_ = %s{%s: new(%[1]s).%[2]s}", s.code, field.Name())
		tag, tagged := reflect.StructTag(t.Tag(i)).Lookup("json")
		if tagged && s.generics == "" {
			name, _, _ := strings.Cut(tag, ",")
			claim := "JSON name of " + member.label
			code := fmt.Sprintf("var _ = hasJSONName[%s](%q, %q, %q)", s.code, field.Name(), name, claim)
			w.uses = append(w.uses, Use{Claim: claim, code: code})
		}
	}
}

// useFields pins each field that can be selected from an addressable value.
func (w *writer) useFields(value subject, t types.Type) {
	for _, name := range fieldNames(t, nil) {
		object, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
		if field, ok := object.(*types.Var); ok {
			member := value.member(name)
			w.claimType(member, "&"+member.code, field.Type())
		}
	}
}

// fieldNames lists the exported fields of a struct, and of all that it embeds.
func fieldNames(t types.Type, within []types.Type) []string {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	fields, ok := t.Underlying().(*types.Struct)
	if !ok || slices.Contains(within, t) {
		return nil
	}
	var names []string
	for field := range fields.Fields() {
		if field.Exported() {
			names = append(names, field.Name())
		}
		if field.Embedded() {
			names = append(names, fieldNames(field.Type(), append(within, t))...)
		}
	}
	return names
}

// useMethods pins each method's signature, and that a value's stays a value's.
func (w *writer) useMethods(s subject, t types.Type) {
	for method := range types.NewMethodSet(t).Methods() {
		if method.Obj().Exported() {
			member := s.member(method.Obj().Name())
			w.claim("receiver", member, "_ = %s", member.code)
		}
	}
	w.useMethodValues(subject{label: s.label, code: "(*new(" + s.code + "))", generics: s.generics}, t)
}

// useMethodValues pins each method that can be selected from an addressable value.
func (w *writer) useMethodValues(value subject, t types.Type) {
	if _, isPointer := t.(*types.Pointer); !isPointer && !types.IsInterface(t) {
		t = types.NewPointer(t)
	}
	for method := range types.NewMethodSet(t).Methods() {
		if method.Obj().Exported() {
			member := value.member(method.Obj().Name())
			w.claimType(member, "pointerTo("+member.code+")", method.Type())
		}
	}
}

// useTypesApart checks what holds between types: no two became one, which would
// break a type switch, and each still satisfies the sealed interfaces that it did.
func (w *writer) useTypesApart() {
	var cases []string
	for _, t := range w.concrete {
		text, _ := w.spell(t)
		cases = append(cases, text)
		for _, sealed := range w.sealed {
			w.useAs(t, sealed)
		}
	}
	if len(cases) > 0 {
		all := subject{label: "all types"}
		w.claim("distinctness", all, "switch any(nil).(type) { case %s: }", strings.Join(cases, ", "))
	}
}

func (w *writer) useAs(t, sealed *types.Named) {
	s := subject{label: t.Obj().Pkg().Name() + "." + t.Obj().Name()}
	for _, candidate := range []types.Type{t, types.NewPointer(t)} {
		if types.AssignableTo(candidate, sealed) {
			w.claim("interfaces", s, "var _ %s = *new(%s)", w.write(sealed), w.write(candidate))
		}
	}
}
