package personality

import (
	"encoding/json"
	"reflect"

	"keywright/personality/internal/field"
	"keywright/personality/model"
)

type schema struct {
	Dialect     string             `json:"$schema,omitempty"`
	Title       string             `json:"title,omitempty"`
	Description string             `json:"description,omitempty"`
	Type        []string           `json:"type,omitempty"`
	Enum        []string           `json:"enum,omitempty"`
	Minimum     *int               `json:"minimum,omitempty"`
	Maximum     uint64             `json:"maximum,omitempty"`
	Items       *schema            `json:"items,omitempty"`
	Properties  map[string]*schema `json:"properties,omitempty"`
	Required    []string           `json:"required,omitempty"`
	Additional  *bool              `json:"additionalProperties,omitempty"`
}

// Schema returns a JSON Schema of the YAML, for editors. It knows the fields
// and their types; only Check knows the rules between them.
func Schema() ([]byte, error) {
	s := schemaOf(reflect.TypeFor[model.Personality]())
	s.Dialect = "http://json-schema.org/draft-07/schema#"
	s.Title = "Keywright personality"
	text, err := json.MarshalIndent(s, "", "  ")
	return append(text, '\n'), err
}

func schemaOf(t reflect.Type) *schema {
	switch {
	case t == reflect.TypeFor[model.Hertz]():
		return &schema{Type: []string{"number"}}
	case t == reflect.TypeFor[model.Tone]():
		return &schema{Type: []string{"string", "number"}}
	case t.Kind() == reflect.Pointer:
		return schemaOf(t.Elem())
	case t.Kind() == reflect.String:
		return &schema{Type: []string{"string"}, Enum: model.Choices(t)}
	case t.Kind() == reflect.Bool:
		return &schema{Type: []string{"boolean"}}
	case t.Kind() == reflect.Slice:
		return &schema{Type: []string{"array"}, Items: schemaOf(t.Elem())}
	case t.Kind() != reflect.Struct:
		return &schema{Type: []string{"integer"}, Minimum: new(0), Maximum: 1<<min(t.Bits(), 31) - 1}
	}
	s := &schema{Type: []string{"object"}, Properties: map[string]*schema{}, Additional: new(false)}
	for _, f := range field.Of(t) {
		s.Properties[f.Name] = schemaOf(f.Type)
		s.Properties[f.Name].Description = f.Doc
		if !f.Optional {
			s.Required = append(s.Required, f.Name)
		}
	}
	return s
}
