package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	natsserver "github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
)

// identity is a NATS operator, account or user.
type identity struct {
	nkeys.KeyPair
	public string
}

func newIdentity(t *testing.T, role nkeys.PrefixByte) identity {
	pair, err := nkeys.CreatePair(role)
	must(t, err)
	public, err := pair.PublicKey()
	must(t, err)
	return identity{pair, public}
}

func (i identity) sign(t *testing.T, claims jwt.Claims) string {
	token, err := claims.Encode(i.KeyPair)
	must(t, err)
	return token
}

// operatorNATS starts a server that admits only the users of an account with JetStream.
func operatorNATS(t *testing.T, account identity) (url string) {
	operator, system := newIdentity(t, nkeys.PrefixByteOperator), newIdentity(t, nkeys.PrefixByteAccount)
	trusted, err := jwt.DecodeOperatorClaims(operator.sign(t, jwt.NewOperatorClaims(operator.public)))
	must(t, err)
	claims := jwt.NewAccountClaims(account.public)
	claims.Limits.JetStreamLimits = jwt.JetStreamLimits{DiskStorage: jwt.NoLimit, Streams: jwt.NoLimit, Consumer: jwt.NoLimit}
	accounts := &natsserver.MemAccResolver{}
	must(t, accounts.Store(account.public, operator.sign(t, claims)))
	must(t, accounts.Store(system.public, operator.sign(t, jwt.NewAccountClaims(system.public))))

	server := serveNATS(t, &natsserver.Options{
		TrustedOperators: []*jwt.OperatorClaims{trusted}, AccountResolver: accounts, SystemAccount: system.public, AuthTimeout: 10,
	})
	return server.ClientURL()
}

// credentials writes the file of a new user of the account, as nsc does. An expiry of 0 is none.
func credentials(t *testing.T, account identity, expiry int64) (file, seed string) {
	user := newIdentity(t, nkeys.PrefixByteUser)
	claims := jwt.NewUserClaims(user.public)
	claims.Expires = expiry
	secret, err := user.Seed()
	must(t, err)
	text, err := jwt.FormatUserConfig(account.sign(t, claims), secret)
	must(t, err)
	file = filepath.Join(t.TempDir(), "user.creds")
	must(t, os.WriteFile(file, text, 0o600))
	return file, string(secret)
}

func TestNATSCredentialsAdmitOnlyTheAccountsUsers(t *testing.T) {
	account := newIdentity(t, nkeys.PrefixByteAccount)
	url := operatorNATS(t, account)
	valid, _ := credentials(t, account, 0)
	server := start(t, "", "-nats-url", url, "-nats-creds-file", valid)
	job := "/v1/jobs/" + parse(t, server.call("/v1/jobs", small)).ID
	if state := parse(t, server.call(job+"?wait=60", "")).State; state != "succeeded" {
		t.Errorf("the job is %s", state)
	}

	refused := func(file, word string) string {
		var log strings.Builder
		err := run(t.Context(), loopbackSettings(t, "", "-nats-url", url, "-nats-creds-file", file), io.Discard, &log)
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Fatalf("with the file %q, the error is %v; want one with %s", file, err, word)
		}
		return err.Error() + log.String()
	}
	refused("", "Authorization Violation")
	refused(valid+".missing", "user.creds.missing")
	for issuer, expiry := range map[identity]int64{account: 1, newIdentity(t, nkeys.PrefixByteAccount): 0} {
		file, seed := credentials(t, issuer, expiry)
		if strings.Contains(refused(file, "Authorization Violation"), seed) {
			t.Error("the seed was shown")
		}
	}
}

// serveNATS runs JetStream on loopback until the test ends. options say who may connect.
func serveNATS(t *testing.T, options *natsserver.Options) *natsserver.Server {
	t.Helper()
	options.Host, options.Port, options.NoSigs, options.NoLog = "127.0.0.1", natsserver.RANDOM_PORT, true, true
	options.JetStream, options.StoreDir = true, t.TempDir()
	server, err := natsserver.NewServer(options)
	must(t, err)
	server.Start()
	t.Cleanup(func() {
		server.Shutdown()
		server.WaitForShutdown()
	})
	if !server.ReadyForConnections(10 * time.Second) {
		t.Fatal("NATS did not start")
	}
	return server
}
