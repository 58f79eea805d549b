package dev.cosmoscassandra.retry.internal.driver;

import com.datastax.oss.driver.api.core.metadata.EndPoint;
import com.datastax.oss.driver.api.core.ssl.SslEngineFactory;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;

/** TLS that verifies the name that was dialled. The driver's would trust a reverse DNS look-up. */
public final class Tls implements SslEngineFactory {
  private final SSLContext context;
  private final List<String> cipherSuites;
  private final boolean verifyHostName;

  /**
   * Creates one.
   *
   * @param cipherSuites empty for the JDK's
   */
  public Tls(SSLContext context, List<String> cipherSuites, boolean verifyHostName) {
    this.context = context;
    this.cipherSuites = new ArrayList<>(cipherSuites);
    this.verifyHostName = verifyHostName;
  }

  @Override
  public SSLEngine newSslEngine(EndPoint endPoint) {
    InetSocketAddress address = (InetSocketAddress) endPoint.resolve();
    SSLEngine engine = context.createSSLEngine(address.getHostString(), address.getPort());
    engine.setUseClientMode(true);
    SSLParameters parameters = engine.getSSLParameters();
    if (!cipherSuites.isEmpty()) {
      parameters.setCipherSuites(cipherSuites.toArray(new String[0]));
    }
    if (verifyHostName) {
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
    }
    engine.setSSLParameters(parameters);
    return engine;
  }

  @Override
  public void close() {}
}
