package embedded

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/authzed/spicedb/pkg/datastore"
	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	"github.com/authzed/spicedb/pkg/tuple"
	"github.com/stretchr/testify/require"
)

// everyOperator has what Ambit's models do not: recursion, nesting, exclusion, groups, caveats and .all().
const everyOperator = `use expiration
caveat open(flag bool) { flag }
definition user {}
definition group {
	relation member: user
	relation admin: user | user:*
	permission view = admin
}
definition folder {
	relation parent: folder
	relation sibling: group | folder
	relation viewer: user | user with expiration
	relation editor: user | user with open
	relation banned: user
	relation team: group#member
	permission edit = editor + parent->edit
	permission view = viewer + edit + parent->view
	permission alias = view
	permission nested = (viewer & (editor + banned)) + (sibling->admin & parent->edit) + nil
	permission near = sibling->view
	permission ping = parent->pong
	permission pong = parent->ping & viewer + editor
	permission unbanned = view - banned
	permission inherited_unbanned = parent->unbanned + editor
	permission teamed = team + viewer
	permission everywhere = sibling.all(view)
}`

func definitionsOf(t *testing.T, s *SpiceDB) []datastore.RevisionedNamespace {
	t.Helper()
	head, _, err := s.store.Versions()
	require.NoError(t, err)
	definitions, err := s.store.SnapshotReader(head).LegacyListAllNamespaces(t.Context())
	require.NoError(t, err)
	return definitions
}

// randomRelationship fits the relation. Objects point only at objects with lower numbers, so there is no cycle.
func randomRelationship(random *rand.Rand, objectType string, relation *core.Relation, objects, users int) (text string, ok bool) {
	allowed := relation.GetTypeInformation().GetAllowedDirectRelations()
	subject, object := allowed[random.IntN(len(allowed))], random.IntN(objects)
	text = fmt.Sprintf("%s:%d#%s@%s:", objectType, object, relation.GetName(), subject.GetNamespace())
	switch {
	case subject.GetPublicWildcard() != nil:
		text += "*"
	case subject.GetNamespace() == userType:
		text += fmt.Sprint(random.IntN(users))
	case subject.GetNamespace() != objectType:
		text += fmt.Sprint(random.IntN(objects))
	case object > 0:
		text += fmt.Sprint(random.IntN(object))
	default:
		return "", false
	}
	if subject.GetPublicWildcard() == nil && subject.GetRelation() != tuple.Ellipsis {
		text += "#" + subject.GetRelation()
	}
	if subject.GetRequiredCaveat() != nil {
		text += []string{`[open]`, `[open:{"flag":true}]`, `[open:{"flag":false}]`}[random.IntN(3)]
	}
	if subject.GetRequiredExpiration() != nil {
		text += []string{"[expiration:2001-01-01T00:00:00Z]", "[expiration:2999-01-01T00:00:00Z]"}[random.IntN(2)]
	}
	return text, true
}

// The API evaluates on the whole schema, so it is the reference for Check.
func TestPruningChangesNoAnswer(t *testing.T) {
	const objects, users, rounds, checksPerRound = 3, 8, 6, 300
	schemas := map[string]string{"every operator": everyOperator}
	models, err := filepath.Glob("../../schema/models/*.zed")
	require.NoError(t, err)
	require.NotEmpty(t, models)
	for _, path := range models {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		schemas[filepath.Base(path)] = string(text)
	}

	for name, text := range schemas {
		t.Run(name, func(t *testing.T) {
			s := open(t, Options{})
			writeSchema(t, s, text)
			definitions := definitionsOf(t, s)
			random := rand.New(rand.NewPCG(7, uint64(len(name))))
			stored := map[string]bool{}
			answers := map[bool]int{}

			for range rounds {
				batch := map[string]string{} // One update for each relationship, whatever its caveat or expiry.
				for _, key := range slices.Sorted(maps.Keys(stored)) {
					if random.IntN(3) == 0 {
						batch[key] = "-" + key
						delete(stored, key)
					}
				}
				var askable []tuple.RelationReference
				for _, definition := range definitions {
					for _, relation := range definition.Definition.GetRelation() {
						askable = append(askable, tuple.RR(definition.Definition.GetName(), relation.GetName()))
						if relation.GetUsersetRewrite() != nil {
							continue
						}
						if rel, ok := randomRelationship(random, definition.Definition.GetName(), relation, objects, users); ok {
							key, _, _ := strings.Cut(rel, "[")
							batch[key], stored[key] = rel, true
						}
					}
				}
				write(t, s, slices.Collect(maps.Values(batch))...)

				req := &v1.CheckBulkPermissionsRequest{Consistency: fullyConsistent}
				for range checksPerRound {
					asked := askable[random.IntN(len(askable))]
					req.Items = append(req.Items, &v1.CheckBulkPermissionsRequestItem{
						Resource:   &v1.ObjectReference{ObjectType: asked.ObjectType, ObjectId: fmt.Sprint(random.IntN(objects))},
						Permission: asked.Relation,
						Subject:    user(fmt.Sprint(random.IntN(users))),
					})
				}
				reply, err := v1.NewPermissionsServiceClient(s.Conn()).CheckBulkPermissions(t.Context(), req)
				require.NoError(t, err)
				for _, pair := range reply.GetPairs() {
					require.Nil(t, pair.GetError())
					item := pair.GetRequest()
					want := pair.GetItem().GetPermissionship() == v1.CheckPermissionResponse_PERMISSIONSHIP_HAS_PERMISSION
					got, err := s.Check(t.Context(), item.GetResource().GetObjectType(), item.GetResource().GetObjectId(),
						item.GetPermission(), item.GetSubject().GetObject().GetObjectId())
					require.NoError(t, err, item)
					require.Equal(t, want, got, item)
					answers[want]++
				}
			}
			require.Greater(t, min(answers[true], answers[false]), 100, "both answers must be common for this to prove anything")
		})
	}
}

func TestPruningKeepsOnlyWhatCanMatter(t *testing.T) {
	s := open(t, Options{})
	writeSchema(t, s, documents)
	kept := func(held string) (names []string) {
		for objectType, definition := range prune(definitionsOf(t, s), "document", "view", func(objectType, relation string) bool {
			return objectType+"#"+relation == held
		}) {
			for _, relation := range definition.GetRelation() {
				if relation.GetUsersetRewrite() == nil {
					names = append(names, objectType+"#"+relation.GetName())
				}
			}
		}
		return names
	}
	require.ElementsMatch(t, []string{"document#viewer"}, kept("document#viewer"))
	require.ElementsMatch(t, []string{"document#parent", "folder#viewer"}, kept("folder#viewer"))
	require.Empty(t, kept(""))

	s = open(t, Options{})
	writeSchema(t, s, everyOperator)
	for _, permission := range []string{"unbanned", "inherited_unbanned", "teamed", "everywhere", "unknown"} {
		require.Nil(t, prune(definitionsOf(t, s), "folder", permission, func(string, string) bool { return false }), permission)
	}
}
