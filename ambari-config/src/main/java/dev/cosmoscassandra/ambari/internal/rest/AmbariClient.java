package dev.cosmoscassandra.ambari.internal.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.cosmoscassandra.ambari.internal.Masks;
import dev.cosmoscassandra.ambari.internal.Problem;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Sends requests, and turns whatever goes wrong into a message. It follows no redirect. */
public final class AmbariClient {
  static final ObjectMapper JSON = new ObjectMapper();

  private final URI api;
  private final String user;
  private final String password;
  private final String token;
  private final Duration timeout;
  private final HttpClient http;

  public AmbariClient(
      URI api, String user, String password, Optional<SSLContext> trust, Duration timeout) {
    this.api = api;
    this.user = user;
    this.password = password;
    this.timeout = timeout;
    token = Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
    HttpClient.Builder builder =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(HttpClient.Redirect.NEVER);
    trust.ifPresent(builder::sslContext);
    http = builder.build();
  }

  /** Text as one segment of a path or one value of a query. */
  static String encoded(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  JsonNode get(String path) {
    return body(exchange("GET", path, null), List.of());
  }

  /** A missing node if Ambari has no such thing, or does not show it to this user. */
  JsonNode find(String path) {
    HttpResponse<String> response = exchange("GET", path, null);
    return Set.of(403, 404).contains(response.statusCode())
        ? MissingNode.getInstance()
        : body(response, List.of());
  }

  /**
   * Changes something.
   *
   * @param secrets those in the request, which an error might repeat
   */
  JsonNode send(String method, String path, JsonNode request, List<String> secrets) {
    return body(exchange(method, path, request), secrets);
  }

  private HttpResponse<String> exchange(String method, String path, @Nullable JsonNode body) {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(api + path))
            .header("Authorization", "Basic " + token)
            .header("X-Requested-By", "ambari")
            // Ambari takes its JSON as text.
            .header("Content-Type", "text/plain; charset=UTF-8")
            .method(
                method,
                body == null
                    ? HttpRequest.BodyPublishers.noBody()
                    : HttpRequest.BodyPublishers.ofString(body.toString()))
            .build();
    // The request's own timeout would not cover a body that stalls.
    CompletableFuture<HttpResponse<String>> pending =
        http.sendAsync(request, HttpResponse.BodyHandlers.ofString());
    try {
      return pending.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
    } catch (TimeoutException e) {
      pending.cancel(true);
      throw new Problem(
          "No answer from "
              + api
              + " in "
              + timeout.toSeconds()
              + " s. Check the address and the network, or raise --timeout"
              + doubt(method),
          e);
    } catch (ExecutionException e) {
      Throwable cause = e.getCause();
      if (cause instanceof SSLException) {
        throw new Problem(
            "Cannot set up TLS with "
                + api
                + ": "
                + cause.getMessage()
                + ". Use the host name in the certificate, and name a private authority with --ca-file",
            e);
      }
      if (cause instanceof ConnectException) {
        throw new Problem(
            "Cannot connect to " + api + ". Check the host name, the port and the network", e);
      }
      throw new Problem(
          "Lost the connection to "
              + api
              + ": "
              + quoted(String.valueOf(cause), List.of())
              + doubt(method),
          e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Problem("Interrupted" + doubt(method), e);
    }
  }

  private JsonNode body(HttpResponse<String> response, List<String> secrets) {
    int status = response.statusCode();
    String method = response.request().method();
    JsonNode json = parse(response.body());
    if (status / 100 == 2
        && (json.isObject() || (response.body().isBlank() && !method.equals("GET")))) {
      return json;
    }
    String answered =
        api + " answered " + method + " " + response.uri().getPath() + " with HTTP " + status;
    String message = quoted(json.path("message").asText(), secrets);
    if (status / 100 == 3) {
      String location = response.headers().firstValue("Location").orElse("").split("\\?", 2)[0];
      throw new Problem(
          answered
              + ", a redirect to "
              + quoted(location, secrets)
              + ". Credentials follow no redirect: if that is your Ambari, give it as --url");
    }
    // Ambari answers a wrong password with 403, and HDInsight's gateway with 401.
    if (status == 401 || status == 403) {
      throw new Problem(
          answered
              + (message.isEmpty() ? "" : " (" + message + ")")
              + ". Check the password of "
              + user
              + ", and that the user may change configurations");
    }
    String doubt = status / 100 == 4 ? "" : doubt(method);
    if (!json.isObject()) {
      throw new Problem(
          answered
              + " and "
              + (response.body().stripLeading().startsWith("<") ? "an HTML page" : "something")
              + " that is not Ambari's JSON. Check that --url is Ambari's address and that Ambari is up"
              + doubt);
    }
    throw new Problem(answered + ": " + message + doubt);
  }

  private String quoted(String text, List<String> secrets) {
    String clean =
        Masks.scrubbed(text, Stream.concat(secrets.stream(), Stream.of(token, password)).toList());
    return clean.length() > 300 ? clean.substring(0, 300) + "..." : clean;
  }

  private static String doubt(String method) {
    return method.equals("GET")
        ? ""
        : ". Ambari may have acted on the request all the same: look there, or run plan";
  }

  private static JsonNode parse(String body) {
    try {
      return JSON.readTree(body);
    } catch (JsonProcessingException e) {
      return MissingNode.getInstance();
    }
  }
}
