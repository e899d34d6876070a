package scim

import (
	"slices"
	"strings"
)

// dataType is the type of an attribute.
type dataType string

const (
	typeString    dataType = "string"
	typeBoolean   dataType = "boolean"
	typeDateTime  dataType = "dateTime"
	typeReference dataType = "reference"
	typeBinary    dataType = "binary"
	typeComplex   dataType = "complex"
)

// Attribute is an attribute of a resource, or a part of a complex one.
type Attribute struct {
	name, description                            string
	dataType                                     dataType
	multi, required, caseExact, readOnly, unique bool
	// choices are the canonical values, or for a reference the types that it may lead to.
	choices []string
	parts   []*Attribute
}

// Part returns a part of a complex attribute by its name in any letter case, or nil.
func (a *Attribute) Part(name string) *Attribute { return named(a.parts, name) }

func named(among []*Attribute, name string) *Attribute {
	if i := slices.IndexFunc(among, func(a *Attribute) bool { return strings.EqualFold(a.name, name) }); i >= 0 {
		return among[i]
	}
	return nil
}

// leaf is what stands for the attribute where one value is wanted: itself, or the part "value" of a complex one, which may be nil.
func (a *Attribute) leaf() *Attribute {
	if a.dataType == typeComplex {
		return a.Part("value")
	}
	return a
}

// Key returns a value in the form in which the attribute's values are compared.
func (a *Attribute) Key(value string) string {
	if a.caseExact {
		return value
	}
	return strings.ToLower(value)
}

type schema struct {
	id, name, description string
	attributes            []*Attribute
}

// Kind is a type of resource.
type Kind struct {
	// Name is its ID, and Endpoint its path below the base URL.
	Name, Endpoint string
	// Title is the attribute that every resource of the kind must have, and no two may share.
	Title *Attribute
	// schemas begins with the core schema.
	schemas []*schema
}

func text(name, description string) *Attribute {
	return &Attribute{name: name, description: description, dataType: typeString}
}

func compound(name, description string, parts ...*Attribute) *Attribute {
	return &Attribute{name: name, description: description, dataType: typeComplex, parts: parts}
}

func reference(name, description string, to ...string) *Attribute {
	return &Attribute{name: name, description: description, dataType: typeReference, caseExact: true, choices: to}
}

func label(choices ...string) *Attribute {
	return &Attribute{name: "type", description: "What the entry is for.", dataType: typeString, choices: choices}
}

func primary() *Attribute {
	return &Attribute{name: "primary", description: "Whether this is the preferred entry.", dataType: typeBoolean}
}

func many(a *Attribute) *Attribute {
	a.multi = true
	return a
}

func exact(a *Attribute) *Attribute {
	a.caseExact = true
	return a
}

func readOnly(a *Attribute) *Attribute {
	a.readOnly = true
	for _, part := range a.parts {
		readOnly(part)
	}
	return a
}

// labelled is the usual shape of an attribute that has several values.
func labelled(name, description string, value *Attribute, labels ...string) *Attribute {
	return many(compound(name, description, value, text("display", "The entry as people read it."), label(labels...), primary()))
}

// The attributes that every resource has.
var (
	ID         = readOnly(exact(text("id", "Ambit's ID of the member or the group.")))
	ExternalID = exact(text("externalId", "The provider's own ID."))
	Meta       = readOnly(compound("meta", "", exact(text("resourceType", "")),
		&Attribute{name: "created", dataType: typeDateTime}, &Attribute{name: "lastModified", dataType: typeDateTime}, reference("location", "")))

	common = []*Attribute{ID, ExternalID, Meta}
)

// The attributes that mean something to Ambit. The others are only kept.
var (
	UserName    = &Attribute{name: "userName", description: "The provider's name for the person, in any letter case.", dataType: typeString, required: true, unique: true}
	DisplayName = text("displayName", "The member's name in Ambit.")
	Active      = &Attribute{name: "active", description: "False suspends the member. A new user is active unless this says otherwise.", dataType: typeBoolean}
	Name        = compound("name", "The parts of the person's name, which Ambit uses if there is no displayName.",
		text("formatted", "The whole name."), text("familyName", "The family name."), text("givenName", "The given name."),
		text("middleName", "Any middle names."), text("honorificPrefix", "What goes before the name."), text("honorificSuffix", "What goes after the name."))
	Emails = labelled("emails", "The primary address, or else that for work, or else the first, is the member's address in Ambit.",
		text("value", "An e-mail address."), "work", "home", "other")
	Roles    = labelled("roles", "A value that names a role of the tenant gives the member that role.", text("value", "A role's name."))
	MemberOf = readOnly(many(compound("groups", "The groups from SCIM that the person is in.",
		exact(text("value", "The group's ID.")), reference("$ref", "The group's URL.", "Group"), text("display", "The group's name."), label("direct"))))

	GroupName = &Attribute{name: "displayName", description: "The group's name.", dataType: typeString, required: true, unique: true}
	Members   = many(compound("members", "The people in the group. An ID that is no member's is skipped.",
		exact(text("value", "The member's ID.")), reference("$ref", "The member's URL.", "User"), label("User")))
)

// The kinds of resource.
var (
	Users = &Kind{"User", "/Users", UserName, []*schema{{
		"urn:ietf:params:scim:schemas:core:2.0:User", "User", "A member of the tenant.", []*Attribute{
			UserName, Name, DisplayName, text("nickName", "What the person likes to be called."), reference("profileUrl", "A page about the person.", "external"),
			text("title", "The person's job."), text("userType", "How the person relates to the organization."),
			text("preferredLanguage", "The languages that the person reads."), text("locale", "The person's region."), text("timezone", "The person's time zone."),
			Active, Emails,
			labelled("phoneNumbers", "Telephone numbers.", text("value", "A number."), "work", "home", "mobile", "fax", "pager", "other"),
			labelled("ims", "Names in messaging services.", text("value", "A name."), "aim", "gtalk", "icq", "xmpp", "msn", "skype", "qq", "yahoo"),
			labelled("photos", "Pictures of the person.", reference("value", "A picture's URL.", "external"), "photo", "thumbnail"),
			many(compound("addresses", "Postal addresses.", text("formatted", "The whole address."), text("streetAddress", "The street and number."),
				text("locality", "The town."), text("region", "The state or region."), text("postalCode", "The postal code."), text("country", "The country's code."),
				label("work", "home", "other"), primary())),
			MemberOf,
			labelled("entitlements", "What the provider says that the person has. Ambit gives no access for it.", text("value", "An entitlement.")),
			Roles,
			labelled("x509Certificates", "The person's certificates.", &Attribute{name: "value", description: "DER in base64.", dataType: typeBinary, caseExact: true}),
		},
	}, {
		"urn:ietf:params:scim:schemas:extension:enterprise:2.0:User", "EnterpriseUser", "A person's place in their organization.", []*Attribute{
			text("employeeNumber", "The person's number."), text("costCenter", "Their cost centre."), text("organization", "Their organization."),
			text("division", "Their division."), text("department", "Their department."),
			compound("manager", "Their manager.", text("value", "The manager's ID."), reference("$ref", "The manager's URL.", "User"), text("displayName", "The manager's name.")),
		},
	}}}

	Groups = &Kind{"Group", "/Groups", GroupName, []*schema{{
		"urn:ietf:params:scim:schemas:core:2.0:Group", "Group", "A group of the tenant's members.", []*Attribute{GroupName, Members},
	}}}

	Kinds = []*Kind{Users, Groups}
)

// schema returns one of the kind's by its ID in any letter case, or nil.
func (k *Kind) schema(id string) *schema {
	if i := slices.IndexFunc(k.schemas, func(s *schema) bool { return strings.EqualFold(s.id, id) }); i >= 0 {
		return k.schemas[i]
	}
	return nil
}

// attribute finds an attribute in a schema, or with "" in any of the kind's, since Entra ID leaves out the schema of an extension.
func (k *Kind) attribute(schemaID, name string) *Attribute {
	for i, s := range k.schemas {
		if schemaID != "" && !strings.EqualFold(s.id, schemaID) {
			continue
		}
		if a := named(s.attributes, name); a != nil {
			return a
		}
		if a := named(common, name); a != nil && i == 0 {
			return a
		}
	}
	return nil
}

// locate finds what a path without a filter names. The part is nil unless the path has one, and both are nil if the kind lacks either.
func (k *Kind) locate(path string) (a, part *Attribute) {
	schemaID := ""
	if i := strings.LastIndexByte(path, ':'); i >= 0 {
		schemaID, path = path[:i], path[i+1:]
	}
	name, partName, hasPart := strings.Cut(path, ".")
	if a = k.attribute(schemaID, name); a == nil || !hasPart {
		return a, nil
	}
	if part = a.Part(partName); part == nil {
		return nil, nil
	}
	return a, part
}
