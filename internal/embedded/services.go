package embedded

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/authzed/spicedb/pkg/cmd/server"
	"github.com/authzed/spicedb/pkg/cmd/util"
	"github.com/authzed/spicedb/pkg/datalayer"
	"github.com/authzed/spicedb/pkg/development"
	devinterface "github.com/authzed/spicedb/pkg/proto/developer/v1"
	"github.com/prometheus/client_golang/prometheus"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/types/known/emptypb"
)

// maxPageSize is the largest limit that a read, a lookup or a delete may state. Without one they are unlimited.
const maxPageSize = 100_000

// services holds SpiceDB's implementation of each of its gRPC services. They take the datastore from each call's
// context and cache no data, so every instance in the process shares them.
type services map[*grpc.ServiceDesc]any

// loadServices obtains the services. SpiceDB exports no constructor for them, only a whole server, which wraps the
// datastore in proxies that share reads between requests and so can answer from before a write. That server is
// therefore run just once, in memory and with no data, and each service is kept as it receives a call.
var loadServices = sync.OnceValues(func() (services, error) {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()

	// The development package is the one exported source of a dispatcher that neither caches nor shares results.
	dev, problems, err := development.NewDevContext(ctx, &devinterface.RequestContext{Schema: "definition user {}"})
	if err != nil {
		return nil, err
	}
	if problems != nil {
		return nil, fmt.Errorf("create a dispatcher: %v", problems)
	}
	defer dev.Dispose()

	called := make(chan any, 1)
	config := serviceConfig(func(service any, _ grpc.ServerStream, _ *grpc.StreamServerInfo, _ grpc.StreamHandler) error {
		called <- service
		return nil
	}, func(_ context.Context, _ any, info *grpc.UnaryServerInfo, _ grpc.UnaryHandler) (any, error) {
		called <- info.Server
		return &emptypb.Empty{}, nil
	})
	config.Dispatcher = dev.Dispatcher
	config.Datastore = datalayer.UnwrapDatastore(dev.DataLayer)
	donor, err := config.Complete(ctx)
	if err != nil {
		return nil, err
	}
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		_ = donor.Run(ctx) // A failure shows below, as a service that is not served.
	}()
	defer func() {
		stop()
		<-stopped
	}()

	conn, err := donor.NewClient(grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		return nil, err
	}
	found := services{}
	for desc, method := range map[*grpc.ServiceDesc]string{
		&v1.PermissionsService_ServiceDesc:  "CheckPermission",
		&v1.SchemaService_ServiceDesc:       "ReadSchema",
		&v1.WatchService_ServiceDesc:        "Watch",
		&v1.ExperimentalService_ServiceDesc: "ExperimentalCountRelationships",
	} {
		// Only the call's arrival matters, not its outcome.
		err := conn.Invoke(ctx, "/"+desc.ServiceName+"/"+method, &emptypb.Empty{}, &emptypb.Empty{})
		select {
		case found[desc] = <-called:
		default:
			return nil, errors.Join(fmt.Errorf("%s is not served", desc.ServiceName), err, conn.Close())
		}
	}
	return found, conn.Close()
})

// serviceConfig starts from the zero Config, not SpiceDB's defaults: no port, gateway, metrics, cache or telemetry.
func serviceConfig(stream grpc.StreamServerInterceptor, unary grpc.UnaryServerInterceptor) *server.Config {
	config := &server.Config{
		GRPCServer:                      util.GRPCServerConfig{Enabled: true, Network: util.BufferedNetwork, BufferSize: pipeBytes},
		GRPCAuthFunc:                    func(ctx context.Context) (context.Context, error) { return ctx, nil },
		SilentlyDisableTelemetry:        true,
		EnableRelationshipExpiration:    true,
		DispatchMaxDepth:                maxDepth,
		MaximumUpdatesPerWrite:          1000,
		MaximumPreconditionCount:        1000,
		MaxReadRelationshipsLimit:       maxPageSize,
		MaxDeleteRelationshipsLimit:     maxPageSize,
		MaxLookupResourcesLimit:         maxPageSize,
		WatchHeartbeat:                  time.Second,
		UnaryMiddlewareModification:     onlyMiddleware(unary),
		StreamingMiddlewareModification: onlyMiddleware(stream),
	}
	config.OTel.Provider = "none"
	config.OTel.PrometheusRegistry = prometheus.NewRegistry()
	return config
}

func onlyMiddleware[T grpc.UnaryServerInterceptor | grpc.StreamServerInterceptor](only T) []server.MiddlewareModification[T] {
	return []server.MiddlewareModification[T]{{
		Operation:   server.OperationReplaceAllUnsafe,
		Middlewares: []server.ReferenceableMiddleware[T]{{Name: "only", Middleware: only}},
	}}
}
