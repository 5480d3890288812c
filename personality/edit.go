package personality

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"keywright/personality/internal/field"
	"keywright/personality/model"
	"keywright/serialproto/p25"
)

// Item is a part of a personality whose fields a grid can edit.
type Item interface {
	model.Personality | model.Keybank | model.System | model.Site |
		model.Group | model.Channel | model.Individual | model.Zone | model.ScanList
}

func fieldOf[T Item](item *T, name string) (reflect.Value, field.Field) {
	fields := field.Of(reflect.TypeFor[T]())
	f := fields[slices.IndexFunc(fields, func(f field.Field) bool { return f.Name == name })]
	return reflect.ValueOf(item).Elem().FieldByIndex(f.Index), f
}

// Cell returns a field, named as in the YAML, as text. It is empty at its
// default, and a list is joined by commas. The field must exist.
func Cell[T Item](item *T, name string) string {
	if v, _ := fieldOf(item, name); !v.IsZero() {
		return field.Text(v)
	}
	return ""
}

// SetCell sets a field from text such as Cell returns. On an error the item is unchanged.
func SetCell[T Item](item *T, name, text string) error {
	v, _ := fieldOf(item, name)
	text = strings.TrimSpace(text)
	next, err := parseCell(v.Type(), text)
	if err != nil {
		return fmt.Errorf("%s %q: %w", name, text, err)
	}
	v.Set(next)
	if name == "voice" {
		mode := reflect.ValueOf(item).Elem().FieldByName("Mode")
		followVoice(mode.Addr().Interface().(*model.Mode))
	}
	return nil
}

func parseCell(t reflect.Type, text string) (reflect.Value, error) {
	v := reflect.New(t).Elem()
	if text == "" {
		return v, nil
	}
	if t.Kind() != reflect.Slice {
		return v, setTyped(v, text)
	}
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ';' || r == ' ' }) {
		v = reflect.Append(v, reflect.Zero(t.Elem()))
		if err := setTyped(v.Index(v.Len()-1), part); err != nil {
			return v, err
		}
	}
	return v, nil
}

// followVoice keeps an entry's privacy and key in step with its voice.
func followVoice(m *model.Mode) {
	if m.Voice == model.Private {
		m.Privacy = cmp.Or(m.Privacy, model.Forced)
	} else {
		*m = model.Mode{Voice: m.Voice}
	}
}

func setTyped(v reflect.Value, text string) error {
	if choices := model.Choices(v.Type()); choices != nil {
		text = strings.ToLower(text)
		if !slices.Contains(choices, text) {
			return fmt.Errorf("choose one of %s", strings.Join(choices, ", "))
		}
	}
	return field.Set(v, text)
}

// CellChoices lists a field's values, or nil where it is typed freely.
func CellChoices[T Item](name string) []string {
	_, f := fieldOf(new(T), name)
	if f.Type.Kind() == reflect.Bool {
		return []string{"true", "false"}
	}
	return model.Choices(f.Type)
}

// FollowRenames mends next's zones and scan lists after entries, systems or scan lists
// were renamed in place, so that they still name the same ones as in old.
func FollowRenames(old, next *model.Personality) {
	now := map[model.Path]model.Ref{}
	present := map[model.Ref]bool{}
	for e := range next.Entries() {
		now[e.Path] = e.Ref()
		present[e.Ref()] = true
	}
	moved := map[model.Ref]model.Ref{}
	for e := range old.Entries() {
		if !present[e.Ref()] && now[e.Path] != "" {
			moved[e.Ref()] = now[e.Path]
		}
	}
	moveMembers(next, moved)
	for i, zone := range next.Zones {
		isScanned := func(list model.ScanList) bool { return list.Name == zone.ScanList }
		was := slices.IndexFunc(old.ScanLists, isScanned)
		isRenamed := was >= 0 && was < len(next.ScanLists) && !slices.ContainsFunc(next.ScanLists, isScanned)
		if zone.ScanList != "" && isRenamed {
			next.Zones[i].ScanList = next.ScanLists[was].Name
		}
	}
}

// KeyIndexFor returns an SLN's place in a system's keybank. It adds the SLN,
// and gives the system a keybank, if need be.
func KeyIndexFor(p *model.Personality, s *model.System, sln p25.SLN) model.KeyIndex {
	s.Keybank = cmp.Or(s.Keybank, 1)
	if p.Bank(s.Keybank) == nil {
		p.Keybanks = append(p.Keybanks, model.Keybank{Bank: s.Keybank})
	}
	bank := p.Bank(s.Keybank)
	if !slices.Contains(bank.Keys, sln) {
		bank.Keys = append(bank.Keys, sln)
	}
	return model.KeyIndex(slices.Index(bank.Keys, sln) + 1)
}

// FollowKeys mends next's entries after SLNs moved within their keybanks, so
// that each keeps the key that it had in old, or has none.
func FollowKeys(old, next *model.Personality) {
	for i := range next.Systems {
		s := &next.Systems[i]
		for _, index := range keyIndexes(s) {
			if sln, had := old.SLN(s, *index); had {
				*index = model.KeyIndex(slices.Index(next.Bank(s.Keybank).Keys, sln) + 1)
			}
		}
	}
}
