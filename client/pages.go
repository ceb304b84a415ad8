package client

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"net/http"
	"net/url"
)

// A page is the JSON form of part of a listing of T.
type page[T any] interface {
	// contents returns its members, and the next page's cursor if there is one.
	contents() (members []*T, next string)
}

// list yields a collection's members, fetching pages as they are needed. An error comes last.
func list[P page[T], T any](ctx context.Context, c *Client, collection string, filter url.Values) iter.Seq2[*T, error] {
	return func(yield func(*T, error) bool) {
		query := maps.Clone(filter)
		for {
			var answer P
			_, err := c.do(ctx, call{method: http.MethodGet, path: collection + "?" + query.Encode(), read: readInto(&answer)})
			members, next := answer.contents()
			if err == nil && next != "" && next == query.Get("cursor") {
				err = fmt.Errorf("twometric: a page of %s names itself as the next", collection)
			}
			if err != nil {
				yield(nil, err)
				return
			}
			for _, member := range members {
				if !yield(member, nil) {
					return
				}
			}
			if next == "" {
				return
			}
			query.Set("cursor", next)
		}
	}
}
