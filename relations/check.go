package relations

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"google.golang.org/grpc/status"

	"github.com/ambit-authz/ambit/internal/zedname"
)

// Question asks whether a user has a permission, under its name in the schema, on an object.
type Question struct {
	Object     Object
	Permission string
	User       Object
	// Context is nil for a question on which no condition bears.
	Context *Context
}

const hasPermission = v1.CheckPermissionResponse_PERMISSIONSHIP_HAS_PERMISSION

// Check answers one question.
func (c *Client) Check(ctx context.Context, at Revision, q Question) (bool, error) {
	response, err := c.check(ctx, at, q, false)
	return response.GetPermissionship() == hasPermission, err
}

func (c *Client) check(ctx context.Context, at Revision, q Question, traced bool) (*v1.CheckPermissionResponse, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	response, err := c.permissions.CheckPermission(ctx, &v1.CheckPermissionRequest{
		Consistency: at.consistency(), WithTracing: traced,
		Resource: q.Object.proto(), Permission: q.Permission, Subject: q.User.subject(), Context: q.Context.proto(),
	})
	return response, failure(err)
}

const bulkSize = 1000

// CheckAll answers any number of questions, in order. If one fails, they all do.
func (c *Client) CheckAll(ctx context.Context, at Revision, questions []Question) ([]bool, error) {
	allowed := make(map[Question]bool, len(questions))
	var distinct []Question
	for _, q := range questions {
		if _, seen := allowed[q]; !seen {
			allowed[q] = false
			distinct = append(distinct, q)
		}
	}
	for chunk := range slices.Chunk(distinct, bulkSize) {
		if err := c.checkBulk(ctx, at, chunk, allowed); err != nil {
			return nil, err
		}
	}
	answers := make([]bool, len(questions))
	for i, q := range questions {
		answers[i] = allowed[q]
	}
	return answers, nil
}

func (c *Client) checkBulk(ctx context.Context, at Revision, questions []Question, allowed map[Question]bool) error {
	items := make([]*v1.CheckBulkPermissionsRequestItem, len(questions))
	for i, q := range questions {
		items[i] = &v1.CheckBulkPermissionsRequestItem{Resource: q.Object.proto(), Permission: q.Permission, Subject: q.User.subject(), Context: q.Context.proto()}
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	response, err := c.permissions.CheckBulkPermissions(ctx, &v1.CheckBulkPermissionsRequest{Consistency: at.consistency(), Items: items})
	if err != nil {
		return failure(err)
	}
	if len(response.GetPairs()) != len(questions) {
		return fmt.Errorf("SpiceDB answered %d of %d questions", len(response.GetPairs()), len(questions))
	}
	for i, pair := range response.GetPairs() {
		if pair.GetError() != nil {
			return failure(status.ErrorProto(pair.GetError()))
		}
		// SpiceDB answers in the order of the questions. Two may differ in nothing but their contexts.
		asked, q := pair.GetRequest(), questions[i]
		if q != (Question{objectFrom(asked.GetResource()), asked.GetPermission(), objectFrom(asked.GetSubject().GetObject()), q.Context}) {
			return errors.New("SpiceDB answered the questions in another order")
		}
		allowed[q] = pair.GetItem().GetPermissionship() == hasPermission
	}
	return nil
}

// Users returns the IDs of everyone who has a permission on an object, each once, in byte order.
func (c *Client) Users(ctx context.Context, at Revision, object Object, permission string) ([]string, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	stream, err := c.permissions.LookupSubjects(ctx, &v1.LookupSubjectsRequest{
		Consistency: at.consistency(), Resource: object.proto(), Permission: permission, SubjectObjectType: zedname.User,
	})
	if err != nil {
		return nil, failure(err)
	}
	var users []string
	err = receive(stream, func(found *v1.LookupSubjectsResponse) error {
		if id := found.GetSubject().GetSubjectObjectId(); !strings.ContainsAny(id, "|*") {
			users = append(users, Object{zedname.User, id}.LocalID())
		}
		return nil
	})
	slices.Sort(users)
	return slices.Compact(users), err
}
