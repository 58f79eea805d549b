package dev.cosmoscassandra.ambari.internal.rest;

import dev.cosmoscassandra.ambari.internal.Problem;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.regex.Pattern;

/** Decides where the password may be sent. It looks up no name. */
public final class AmbariAddress {
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)localhost|127(\\.[0-9]{1,3}){3}|\\[::1]");

  private AmbariAddress() {}

  /** The API's base, from a host name, from the address of Ambari's web page or from the API's. */
  public static URI api(String text, boolean allowHttp) {
    // No error repeats the text, which may hold a password.
    if (text.contains("@")) {
      throw new Problem(
          "Cannot use --url with a user or password in it. Give --user, and AMBARI_PASSWORD or --password-file");
    }
    URI url;
    try {
      url = new URI(text.contains("://") ? text.strip() : "https://" + text.strip());
    } catch (URISyntaxException e) {
      throw malformed();
    }
    String scheme = String.valueOf(url.getScheme()).toLowerCase(Locale.ROOT);
    if (url.getHost() == null || url.getPort() > 65535 || !scheme.matches("https?")) {
      throw malformed();
    }
    if (scheme.equals("http") && !allowHttp && !LOOPBACK.matcher(url.getHost()).matches()) {
      throw new Problem(
          "Cannot use plain http to "
              + url.getHost()
              + ": the password and the key would travel in the clear. Use https or an SSH tunnel, or accept that with --allow-http");
    }
    String prefix = url.getRawPath().replaceFirst("(/api/v1(/.*)?|/+)$", "");
    return URI.create(scheme + "://" + url.getRawAuthority() + prefix + "/api/v1");
  }

  private static Problem malformed() {
    return new Problem(
        "Cannot use --url: give an address such as https://CLUSTER.azurehdinsight.net");
  }
}
