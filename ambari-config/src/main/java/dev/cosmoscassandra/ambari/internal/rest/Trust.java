package dev.cosmoscassandra.ambari.internal.rest;

import dev.cosmoscassandra.ambari.internal.Problem;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** Which certificates are believed. Host names are checked either way. */
public final class Trust {
  private Trust() {}

  /** Only the authorities in a PEM or DER file. */
  public static SSLContext only(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (Certificate certificate :
          CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        store.setCertificateEntry("authority" + store.size(), certificate);
      }
      if (store.size() == 0) {
        throw new GeneralSecurityException("empty");
      }
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context;
    } catch (IOException e) {
      throw Problem.ofFile("Cannot read --ca-file " + file, e);
    } catch (GeneralSecurityException e) {
      throw new Problem(
          "Cannot use --ca-file " + file + ": it holds no certificate in PEM or DER", e);
    }
  }
}
