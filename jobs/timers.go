package jobs

import (
	"context"
	"time"
)

// pause waits for d, and reports false if ctx ended first.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}

// background runs task until stop, which ends its context and waits for it.
func background(ctx context.Context, task func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		task(ctx)
	}()
	return func() {
		cancel()
		<-done
	}
}

// every calls tick at each interval until stop.
func every(interval time.Duration, tick func()) (stop func()) {
	return background(context.Background(), func(ctx context.Context) {
		for pause(ctx, interval) {
			tick()
		}
	})
}
