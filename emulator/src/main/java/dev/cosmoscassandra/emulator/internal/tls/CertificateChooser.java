package dev.cosmoscassandra.emulator.internal.tls;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.ssl.AbstractSniHandler;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.Future;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Starts TLS with the certificate for the host name that the client dialled (SNI). */
public final class CertificateChooser extends AbstractSniHandler<Identity> {
  private final List<Identity> identities;

  private CertificateChooser(List<Identity> identities) {
    this.identities = identities;
  }

  /** A handler for one connection. The first identity serves a name that none of them has. */
  public static ChannelHandler among(List<Identity> identities) {
    return identities.size() == 1
        ? new SslHandler(identities.get(0).newServerEngine())
        : new CertificateChooser(identities);
  }

  @Override
  protected Future<Identity> lookup(ChannelHandlerContext context, @Nullable String dialled) {
    Identity chosen =
        identities.stream()
            .filter(identity -> fits(identity.dnsName(), dialled))
            .findFirst()
            .orElse(identities.get(0));
    return context.executor().newSucceededFuture(chosen);
  }

  @Override
  protected void onLookupComplete(
      ChannelHandlerContext context, @Nullable String dialled, Future<Identity> chosen) {
    context.pipeline().replace(this, "tls", new SslHandler(chosen.getNow().newServerEngine()));
  }

  private static boolean fits(String certified, @Nullable String dialled) {
    if (dialled == null) {
      // The JDK does not send a name that has no dot, such as localhost.
      return !certified.contains(".");
    }
    return certified.equalsIgnoreCase(dialled)
        || certified.equalsIgnoreCase(dialled.replaceFirst("^[^.]*", "*"));
  }
}
