package scim

import (
	"encoding/json"

	"github.com/ambit-authz/ambit/internal/lists"
)

const core = "urn:ietf:params:scim:schemas:core:2.0:"

// Document is one answer of a discovery endpoint.
type Document struct {
	ID   string
	JSON json.RawMessage
}

type documentMeta struct {
	ResourceType string `json:"resourceType"`
	Location     string `json:"location"`
}

// ServiceProviderConfig says which of SCIM's optional features Ambit has. base is the URL below which the endpoints lie.
func ServiceProviderConfig(base string) json.RawMessage {
	type scheme struct {
		Type        string `json:"type"`
		Name        string `json:"name"`
		Description string `json:"description"`
		Primary     bool   `json:"primary"`
	}
	yes, no := encode(true), encode(false)
	return encode(object{
		"schemas":               encode([]string{core + "ServiceProviderConfig"}),
		"patch":                 encode(object{"supported": yes}),
		"filter":                encode(object{"supported": yes, "maxResults": encode(MaxCount)}),
		"bulk":                  encode(object{"supported": no, "maxOperations": encode(0), "maxPayloadSize": encode(0)}),
		"changePassword":        encode(object{"supported": no}),
		"sort":                  encode(object{"supported": no}),
		"etag":                  encode(object{"supported": no}),
		"authenticationSchemes": encode([]scheme{{"oauthbearertoken", "Bearer token", "A SCIM token that an owner of the tenant has made.", true}}),
		"meta":                  encode(documentMeta{"ServiceProviderConfig", base + "/ServiceProviderConfig"}),
	})
}

// ResourceTypes describes each Kind.
func ResourceTypes(base string) []Document {
	type extension struct {
		Schema   string `json:"schema"`
		Required bool   `json:"required"`
	}
	return lists.Map(Kinds, func(k *Kind) Document {
		return Document{k.Name, encode(struct {
			Schemas     []string     `json:"schemas"`
			ID          string       `json:"id"`
			Name        string       `json:"name"`
			Description string       `json:"description"`
			Endpoint    string       `json:"endpoint"`
			Schema      string       `json:"schema"`
			Extensions  []extension  `json:"schemaExtensions,omitempty"`
			Meta        documentMeta `json:"meta"`
		}{
			[]string{core + "ResourceType"}, k.Name, k.Name, k.schemas[0].description, k.Endpoint, k.schemas[0].id,
			lists.Map(k.schemas[1:], func(s *schema) extension { return extension{Schema: s.id} }),
			documentMeta{"ResourceType", base + "/ResourceTypes/" + k.Name},
		})}
	})
}

// Schemas describes the attributes of every Kind.
func Schemas(base string) (all []Document) {
	for _, k := range Kinds {
		for _, s := range k.schemas {
			all = append(all, Document{s.id, encode(struct {
				Schemas     []string     `json:"schemas"`
				ID          string       `json:"id"`
				Name        string       `json:"name"`
				Description string       `json:"description"`
				Attributes  []definition `json:"attributes"`
				Meta        documentMeta `json:"meta"`
			}{[]string{core + "Schema"}, s.id, s.name, s.description, lists.Map(s.attributes, define), documentMeta{"Schema", base + "/Schemas/" + s.id}})})
		}
	}
	return all
}

type definition struct {
	Name            string       `json:"name"`
	Type            dataType     `json:"type"`
	MultiValued     bool         `json:"multiValued"`
	Description     string       `json:"description"`
	Required        bool         `json:"required"`
	CaseExact       bool         `json:"caseExact"`
	Mutability      string       `json:"mutability"`
	Returned        string       `json:"returned"`
	Uniqueness      string       `json:"uniqueness"`
	CanonicalValues []string     `json:"canonicalValues,omitempty"`
	ReferenceTypes  []string     `json:"referenceTypes,omitempty"`
	SubAttributes   []definition `json:"subAttributes,omitempty"`
}

func define(a *Attribute) definition {
	d := definition{
		Name: a.name, Type: a.dataType, MultiValued: a.multi, Description: a.description, Required: a.required, CaseExact: a.caseExact,
		Mutability: "readWrite", Returned: "default", Uniqueness: "none", SubAttributes: lists.Map(a.parts, define),
	}
	if a.readOnly {
		d.Mutability = "readOnly"
	}
	if a.unique {
		d.Uniqueness = "server"
	}
	if a.dataType == typeReference {
		d.ReferenceTypes = a.choices
	} else {
		d.CanonicalValues = a.choices
	}
	return d
}
