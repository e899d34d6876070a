package relations

import (
	"context"
	"time"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// ReadSchema returns the live schema, or "" if SpiceDB has none. It reads at Latest.
func (c *Client) ReadSchema(ctx context.Context) (string, error) {
	text, _, err := c.readSchema(ctx)
	return text, err
}

func (c *Client) readSchema(ctx context.Context) (string, Revision, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	response, err := c.schemas.ReadSchema(ctx, &v1.ReadSchemaRequest{})
	if status.Code(err) == codes.NotFound {
		return "", Latest, nil
	}
	return response.GetSchemaText(), Revision(response.GetReadAt().GetToken()), failure(err)
}

// AwaitSchema reads the live schema until it does so at a revision that is recent enough, since SpiceDB gives a
// schema's text only at Latest. After two seconds it returns whatever schema it finds.
func (c *Client) AwaitSchema(ctx context.Context, isRecent func(Revision) (bool, error)) (string, error) {
	for pause := time.Millisecond; ; pause *= 2 {
		text, read, err := c.readSchema(ctx)
		if err != nil || pause > 1024*time.Millisecond {
			return text, err
		}
		if text != "" {
			if recent, err := isRecent(read); recent || err != nil {
				return text, err
			}
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return "", ctx.Err()
		}
	}
}

// ReadBackSchema returns SpiceDB's own text of a schema that was just written, or of one that has replaced it since.
func (c *Client) ReadBackSchema(ctx context.Context, written string) (string, error) {
	return c.AwaitSchema(ctx, func(at Revision) (bool, error) {
		ctx, cancel := context.WithTimeout(ctx, callTimeout)
		defer cancel()
		response, err := c.schemas.DiffSchema(ctx, &v1.DiffSchemaRequest{Consistency: at.consistency(), ComparisonSchema: written})
		return err == nil && len(response.GetDiffs()) == 0, failure(err)
	})
}

// WriteSchema replaces the live schema.
func (c *Client) WriteSchema(ctx context.Context, text string) error {
	ctx, cancel := context.WithTimeout(ctx, 6*callTimeout) // it searches for tuples of dropped relations
	defer cancel()
	_, err := c.schemas.WriteSchema(ctx, &v1.WriteSchemaRequest{Schema: text})
	return failure(err)
}
