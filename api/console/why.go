package console

import (
	"cmp"
	"strings"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

type whyPage struct {
	Person, Object *picker
	Permissions    []permissionGroup
	Values         []requestField
	// Answer is nil until something is asked.
	Answer   *questions.Explanation
	Drawings []drawing
}

// requestField is the field for a value that the model's conditions take from a request.
type requestField struct {
	Name    string
	Default shownValue
	Control valueField
}

// requestFields hold the values of the page's address. Where that does not mention the IP address, it is the visitor's.
func (v *visit) requestFields() []requestField {
	return lists.Map(v.Model.RequestValues(), func(r schema.RequestValue) requestField {
		t, name := caveat.Type(r.Type), "context."+r.Name
		text, given := v.gin.GetQuery(name)
		if !given && r.Name == schema.IP {
			text = v.Address()
		}
		return requestField{r.Name, showValue(t, r.Default), valueField{Field: name, Text: lineBreaks.Replace(text), Type: t, Optional: true}}
	})
}

// AskableOn lists the types of resource on which a permission can be asked, for the form's script.
func (v *visit) AskableOn(p permission) string {
	types := []string{schema.Tenant}
	for _, objectType := range v.ObjectTypes() {
		if v.Model.Askable(&p.Permission, objectType) {
			types = append(types, objectType)
		}
	}
	return strings.Join(types, " ")
}

func why(v *visit) error {
	if v.Me.Tenant == nil {
		return errNoTenant
	}
	page := &whyPage{
		Person: v.personPicker("user", "Person").orNone("Yourself"), Object: v.objectPicker("on", "Object").orNone("The whole tenant"),
		Permissions: v.permissionGroups(anyPermission), Values: v.requestFields(),
	}
	if v.Query("permission") != "" {
		if err := page.explain(v); refusal.Is(err, refusal.KindInvalid) {
			v.Problem = v.refuse(err)
		} else if err != nil {
			return v.showUnclear(err, "why", page)
		}
	}
	return v.render("why", page)
}

func (p *whyPage) explain(v *visit) error {
	user, unclear := p.Person.read()
	on, err := p.Object.read()
	if err := cmp.Or(unclear, err); err != nil {
		return err
	}
	check := questions.Check{UserID: cmp.Or(user, v.Me.ID), Permission: v.Query("permission"), Resource: parseRef(on), Context: p.context()}
	if p.Answer, err = v.questions.Checks.Explain(v.ctx, v.caller, check); err != nil {
		return err
	}
	name, err := v.nameOfPerson(check.UserID)
	if err != nil {
		return err
	}
	place, err := v.ancestry(cmp.Or(check.Resource, records.Ref{Type: schema.Tenant}))
	if err != nil {
		return err
	}
	who := node{Kind: "Person", Name: name, Tone: "person"}
	if p.Answer.Allowed {
		p.Drawings = proofGraph(p.Answer, place, who).drawings()
	} else if len(place) > 0 {
		p.Drawings = denialGraph(p.Answer, place, who).drawings()
	}
	return nil
}

// context leaves out the fields that are empty.
func (p *whyPage) context() request.Context {
	typed := map[string]string{}
	for _, value := range p.Values {
		if strings.TrimSpace(value.Control.Text) != "" {
			typed[value.Name] = value.Control.Text
		}
	}
	return request.Context{Typed: typed}
}

// proofGraph has a node for each object of a proof. The tuples from the object to the person come
// first, and make the main line; the conditions branch off it.
func proofGraph(why *questions.Explanation, place []records.Resource, who node) *graph {
	names := map[records.Ref]string{}
	for _, r := range place {
		names[r.Ref] = r.Name
	}
	for _, g := range why.Groups {
		names[records.GroupRef(g.ID)] = g.Name
	}
	describe := func(o relations.Object) node {
		switch id := o.LocalID(); o.Type {
		case zedname.Platform:
			return node{Kind: "Platform", Name: "Staff"}
		case zedname.SupportGrant:
			return node{Kind: "Support grant", Name: "In force"}
		case zedname.RoleHolders:
			return node{Kind: "Holders of", Name: id}
		default:
			return node{Kind: words(o.Type), Name: cmp.Or(names[records.Ref{Type: o.Type, ID: id}], id)}
		}
	}
	g, at := &graph{}, map[relations.Object]int{}
	// The first line to come to the person is the main one. An owner's next shows the role that ownership needs. Any other shows reach.
	arrivals := []node{who}
	if why.Reason == questions.ByOwnership {
		arrivals = append(arrivals, node{Kind: "Has the role", Name: who.Name, Tone: "condition"})
	}
	arrive := func(from int, relation string) {
		arrivals = append(arrivals, node{Kind: "Has reach", Name: who.Name, Tone: "condition"})
		g.extend(from, relation, arrivals[0])
		arrivals = arrivals[1:]
	}
	for _, t := range why.Path {
		if _, drawn := at[t.Object]; !drawn {
			at[t.Object] = g.start(describe(t.Object))
		}
		from := at[t.Object]
		condition, isSettings := strings.CutPrefix(t.Relation, zedname.Settings(""))
		switch _, drawn := at[t.Subject]; {
		case t.Subject.ID == "*" && t.Object.Type == zedname.CustomRole:
			g.extend(from, t.Relation, node{Kind: "Condition", Name: "Role includes it", Tone: "condition"})
		case t.Subject.ID == "*" && isSettings:
			g.extend(from, t.Relation, node{Kind: "Condition holds", Name: words(condition), Tone: "condition"})
		case t.Subject.ID == "*" && strings.HasPrefix(t.Relation, zedname.Plan("")):
			g.extend(from, t.Relation, node{Kind: "Plan", Name: words(strings.TrimPrefix(t.Relation, zedname.Plan(""))), Tone: "condition"})
		case t.Subject.ID == "*":
			everyone := node{Kind: "Group", Name: names[records.GroupRef(records.Everyone)]}
			arrive(g.extend(from, t.Relation, everyone), zedname.Member)
		case drawn:
		case t.Subject.Type == zedname.User:
			arrive(from, t.Relation)
		default:
			at[t.Subject] = g.extend(from, t.Relation, describe(t.Subject))
		}
	}
	return g
}

// denialGraph shows where the object lies, and the gap between that and the person. The conditions in the way branch off.
func denialGraph(why *questions.Explanation, place []records.Resource, who node) *graph {
	g := &graph{}
	last := g.start(node{Kind: words(place[0].Type), Name: place[0].Name})
	for _, r := range place[1:] {
		last = g.extend(last, zedname.Parent, node{Kind: words(r.Type), Name: r.Name})
	}
	who.Tone = "refused"
	g.extend(last, strings.ReplaceAll(string(why.Reason), "_", " "), who)
	for _, name := range why.Conditions {
		g.extend(last, zedname.Condition(name), node{Kind: "Does not hold", Name: words(name), Tone: "refused"})
	}
	for i := len(place) - 1; i < len(g.edges); i++ {
		g.edges[i].Broken = true
	}
	return g
}
