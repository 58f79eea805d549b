package dev.cosmoscassandra.ambari;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.ambari.testing.FakeAmbari;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectionTest extends OnAmbari {
  @TempDir Path folder;

  @Test
  void takesThePasswordFromAFileOrAPrompt() throws IOException {
    environment.put("AMBARI_PASSWORD", "not-the-right-one");
    run("plan").failsWith("HTTP 403", "Check the password of admin");
    Path file = Files.writeString(folder.resolve("p"), ambari.password() + "\r\n", UTF_16);
    run("plan", "--password-file", file.toString()).succeeds();
    environment.remove("AMBARI_PASSWORD");
    run("plan").failsWith("No Ambari password");
    environment.put("typed", ambari.password());
    run("plan").succeeds();
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 502})
  void explainsAnHtmlPage(int status) {
    ambari.behind(exchange -> FakeAmbari.reply(exchange, status, "<html><h1>Sign in</h1></html>"));
    run("plan").failsWith("HTTP " + status, "an HTML page");
  }

  @Test
  void timesOutOnABodyThatStalls() {
    ambari.behind(
        exchange -> {
          exchange.sendResponseHeaders(200, 100);
          exchange.getResponseBody().flush();
          new CountDownLatch(1).await();
          return true;
        });
    run("plan", "--timeout", "1").failsWith("No answer", "in 1 s");
  }

  @Test
  void followsNoRedirect() throws IOException {
    try (FakeAmbari other = FakeAmbari.start()) {
      AtomicInteger reached = new AtomicInteger();
      other.behind(exchange -> reached.incrementAndGet() < 0);
      ambari.behind(
          exchange -> {
            exchange.getResponseHeaders().set("Location", other.url());
            return FakeAmbari.reply(exchange, 307, "");
          });
      run("plan").failsWith("a redirect to " + other.url());
      assertThat(reached).hasValue(0);
    }
  }

  @Test
  void masksSecretsThatAnErrorRepeats() {
    ambari.behind(
        exchange ->
            exchange.getRequestMethod().equals("PUT")
                && FakeAmbari.reply(
                    exchange,
                    500,
                    "{\"message\":\"Bad " + Run.KEY + " from " + ambari.password() + "\"}"));
    run("apply").failsWith("Bad ***** from *****", "may have acted");
  }

  @Test
  void doesNotBelieveAWriteThatLeftNoVersion() {
    ambari.behind(
        exchange ->
            exchange.getRequestMethod().equals("PUT") && FakeAmbari.reply(exchange, 200, ""));
    run("apply").failsWith("has no version");
  }

  @Test
  void neverTakesAnUnreadableTypeForAnEmptyOne() {
    ambari.behind(
        exchange ->
            exchange.getRequestURI().toString().contains("tag=")
                && FakeAmbari.reply(exchange, 200, "{\"items\":[{}]}"));
    run("apply").failsWith("no properties");
  }

  @Test
  void verifiesTheCertificateAndItsName() throws Exception {
    Path store = folder.resolve("server.p12");
    List<String> keytool =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-keystore",
                store.toString()));
    keytool.addAll(
        List.of(
            "-J-XX:TieredStopAtLevel=1 -genkeypair -keyalg EC -alias a -storepass changeit -dname CN=test -ext san=ip:127.0.0.1"
                .split(" ")));
    assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
    KeyStore keys = KeyStore.getInstance(store.toFile(), "changeit".toCharArray());
    KeyManagerFactory managers =
        KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    managers.init(keys, "changeit".toCharArray());
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(managers.getKeyManagers(), null, null);
    String authority =
        Files.write(folder.resolve("ca.der"), keys.getCertificate("a").getEncoded()).toString();
    use(FakeAmbari.start(tls).withSpark(TYPE, "3.3.1", INITIAL));

    run("plan").failsWith("Cannot set up TLS", "--ca-file");
    run("plan", "--ca-file", authority).succeeds();
    Run.of(
            environment,
            List.of(
                "plan",
                "--ca-file",
                authority,
                "--url",
                ambari.url().replace("127.0.0.1", "localhost")))
        .failsWith("Cannot set up TLS");
    run("plan", "--ca-file", store.toString()).failsWith("no certificate");
  }
}
