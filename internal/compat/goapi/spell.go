package goapi

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// speller writes types as a caller in another module must.
type speller struct {
	// aliases are the public names of types that have none of their own.
	aliases map[*types.TypeName]*types.TypeName
	// imports are the program's names for packages, by path.
	imports map[string]string
	// hidden is set on meeting a type that no caller can name.
	hidden bool
}

func newSpeller(public []*types.Package) *speller {
	s := &speller{aliases: map[*types.TypeName]*types.TypeName{}, imports: map[string]string{}}
	for _, p := range public {
		for _, object := range exported(p) {
			alias, ok := object.(*types.TypeName)
			if !ok {
				continue
			}
			named, ok := types.Unalias(alias.Type()).(*types.Named)
			if ok && !isPublic(named.Obj()) && named.TypeArgs().Len() == 0 {
				s.aliases[named.Obj()] = alias
			}
		}
	}
	return s
}

func exported(p *types.Package) []types.Object {
	var objects []types.Object
	for _, name := range p.Scope().Names() {
		if object := p.Scope().Lookup(name); object.Exported() {
			objects = append(objects, object)
		}
	}
	return objects
}

func isPublic(name *types.TypeName) bool {
	return name.Pkg() == nil || name.Exported() && isImportable(name.Pkg())
}

// name writes a package-level name, and imports its package.
func (s *speller) name(object types.Object) string {
	p := object.Pkg()
	if p == nil {
		return object.Name()
	}
	if s.imports[p.Path()] == "" {
		s.imports[p.Path()] = fmt.Sprintf("%s_%d", p.Name(), len(s.imports))
	}
	return s.imports[p.Path()] + "." + object.Name()
}

func (s *speller) importLines() []string {
	var lines []string
	for _, path := range slices.Sorted(maps.Keys(s.imports)) {
		lines = append(lines, fmt.Sprintf("%s %q", s.imports[path], path))
	}
	return lines
}

// spell writes a type, and reports whether a caller can.
func (s *speller) spell(t types.Type) (string, bool) {
	s.hidden = false
	text := s.write(t)
	return text, !s.hidden
}

func (s *speller) write(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return s.writeNamed(t)
	case *types.Pointer:
		return "*" + s.write(t.Elem())
	case *types.Slice:
		return "[]" + s.write(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), s.write(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", s.write(t.Key()), s.write(t.Elem()))
	case *types.Chan:
		return fmt.Sprintf("%s (%s)", channelWords[t.Dir()], s.write(t.Elem()))
	case *types.Signature:
		return "func" + s.writeSignature(t)
	case *types.Struct:
		return s.writeStruct(t)
	case *types.Interface:
		return s.writeInterface(t)
	case *types.Union:
		return s.writeUnion(t)
	case *types.TypeParam:
		return fmt.Sprint("T", t.Index())
	default:
		return t.String()
	}
}

var channelWords = map[types.ChanDir]string{types.SendRecv: "chan", types.SendOnly: "chan<-", types.RecvOnly: "<-chan"}

func (s *speller) writeNamed(t *types.Named) string {
	if alias := s.aliases[t.Obj()]; alias != nil {
		return s.name(alias)
	}
	if !isPublic(t.Obj()) {
		s.hidden = true
		return t.String()
	}
	var arguments []string
	for argument := range t.TypeArgs().Types() {
		arguments = append(arguments, s.write(argument))
	}
	return s.name(t.Obj()) + bracket(arguments)
}

func bracket(items []string) string {
	if len(items) == 0 {
		return ""
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func (s *speller) writeSignature(t *types.Signature) string {
	var parameters, results []string
	for v := range t.Params().Variables() {
		parameters = append(parameters, s.write(v.Type()))
	}
	if t.Variadic() {
		last := &parameters[len(parameters)-1]
		*last = "..." + strings.TrimPrefix(*last, "[]")
	}
	for v := range t.Results().Variables() {
		results = append(results, s.write(v.Type()))
	}
	return fmt.Sprintf("(%s) (%s)", strings.Join(parameters, ", "), strings.Join(results, ", "))
}

func (s *speller) writeStruct(t *types.Struct) string {
	var fields []string
	for i := range t.NumFields() {
		field := t.Field(i)
		if !field.Exported() {
			s.hidden = true
		}
		text := fmt.Sprintf("%s %q", s.write(field.Type()), t.Tag(i))
		if !field.Embedded() {
			text = field.Name() + " " + text
		}
		fields = append(fields, text)
	}
	return "struct{" + strings.Join(fields, "; ") + "}"
}

// writeInterface writes out the methods of embedded interfaces, so that one
// added to those is noticed too.
func (s *speller) writeInterface(t *types.Interface) string {
	var parts []string
	for method := range t.Methods() {
		if !method.Exported() {
			s.hidden = true
		}
		parts = append(parts, method.Name()+s.writeSignature(method.Signature()))
	}
	if !t.IsMethodSet() {
		for embedded := range t.EmbeddedTypes() {
			parts = append(parts, s.write(embedded))
		}
	}
	return "interface{" + strings.Join(parts, "; ") + "}"
}

func (s *speller) writeUnion(t *types.Union) string {
	var terms []string
	for term := range t.Terms() {
		text := s.write(term.Type())
		if term.Tilde() {
			text = "~" + text
		}
		terms = append(terms, text)
	}
	return strings.Join(terms, " | ")
}

// generics returns type parameters as they are declared, and as they are passed on.
func (s *speller) generics(list *types.TypeParamList) (declared, passed string) {
	var declarations, names []string
	for parameter := range list.TypeParams() {
		names = append(names, s.write(parameter))
		declarations = append(declarations, s.write(parameter)+" "+s.write(parameter.Constraint()))
	}
	return bracket(declarations), bracket(names)
}
