package dev.punctual.cli.internal;

import dev.punctual.Identity;
import dev.punctual.Server;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** A server's address, certificate and key. */
public final class ListenOptions {
  private static final String PASSWORD_VARIABLE = "PUNCTUAL_PKCS12_PASSWORD";

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Such as 127.0.0.1:4433 or [::]:4433. Port 0 takes a free one.")
  @Nullable Address listen;

  @Option(
      names = "--tcp",
      description = "Also take clients whose UDP is blocked, over TCP on the same port number.")
  boolean tcp;

  @Option(
      names = "--tcp-listen",
      paramLabel = "HOST:PORT",
      description = "Take them on this address instead, as behind a reverse proxy.")
  @Nullable Address tcpListen;

  @Option(
      names = "--cert",
      paramLabel = "FILE",
      description = "The certificate chain, as PEM. Default: a new self-signed certificate.")
  @Nullable Path chain;

  @Option(names = "--key", paramLabel = "FILE", description = "Its private key, as PEM.")
  @Nullable Path key;

  @Option(names = "--pkcs12", paramLabel = "FILE", description = "Both in one file.")
  @Nullable Path pkcs12;

  @Option(
      names = "--pkcs12-password-file",
      paramLabel = "FILE",
      description = "Its password. Default: the " + PASSWORD_VARIABLE + " variable.")
  @Nullable Path passwordFile;

  private @Nullable String password;

  public InetSocketAddress address() throws UnknownHostException {
    return given().resolve();
  }

  /** A builder for a server with this identity, which takes TCP if the options say so. */
  public Server.Builder server(Identity identity) throws UnknownHostException {
    Server.Builder server = Server.builder(identity);
    return tcpListen != null ? server.tcp(tcpListen.resolve()) : tcp ? server.tcp() : server;
  }

  /** Listens here unless {@code --listen} was given. */
  public void defaultTo(Address address) {
    if (listen == null) {
      listen = address;
    }
  }

  private Address given() {
    if (listen == null) {
      throw new BadInputException("Missing required option: '--listen=HOST:PORT'");
    }
    return listen;
  }

  /** The line that tells scripts that a server is ready, and what to pin. */
  public static String readyLine(Server server, Identity identity) {
    return "listening on "
        + Address.of(server.localAddress())
        + server
            .tcpAddress()
            .filter(tcp -> !tcp.equals(server.localAddress()))
            .map(tcp -> " and over TCP on " + Address.of(tcp))
            .orElse("")
        + " with fingerprint "
        + identity.fingerprint();
  }

  /** The identity that the options name, or a new self-signed one for loopback and the host. */
  public Identity identity() {
    if (pkcs12 != null && (chain != null || key != null)) {
      throw new BadInputException("give either --pkcs12, or --cert and --key");
    }
    if ((chain == null) != (key == null)) {
      throw new BadInputException("--cert and --key go together; they may name the same file");
    }
    if (passwordFile != null && pkcs12 == null) {
      throw new BadInputException("--pkcs12-password-file needs --pkcs12");
    }
    try {
      if (pkcs12 != null) {
        return Identity.fromPkcs12(pkcs12, password().toCharArray());
      }
      if (chain != null && key != null) {
        return Identity.fromPem(chain, key);
      }
      String host = given().host().replaceFirst("%.*", "");
      return Identity.selfSigned(
          Stream.of("localhost", "127.0.0.1", "::1", host).distinct().toArray(String[]::new));
    } catch (IOException | IllegalArgumentException bad) {
      throw new BadInputException(bad);
    }
  }

  /** Hands {@code server} a new identity whenever the files that it came from are replaced. */
  public IdentityWatch watch(Identity first, Consumer<Identity> server, CommandLine command) {
    boolean rereadable =
        Stream.of(chain, key, pkcs12).filter(Objects::nonNull).allMatch(Files::isRegularFile);
    List<Path> watched =
        files().stream().filter(file -> rereadable && Files.isRegularFile(file)).toList();
    return new IdentityWatch(
            watched, this::identity, first, server, command.getOut(), command.getErr())
        .start();
  }

  /** A pipe can be read only once. */
  private String password() {
    if (password == null || (passwordFile != null && Files.isRegularFile(passwordFile))) {
      password = readPassword();
    }
    return password;
  }

  private String readPassword() {
    return passwordFile != null
        ? SecretFile.line(passwordFile)
        : Objects.requireNonNullElse(ProcessInput.variable(PASSWORD_VARIABLE), "");
  }

  /** The files that the options name. */
  public List<Path> files() {
    return Stream.of(chain, key, pkcs12, passwordFile).filter(Objects::nonNull).toList();
  }
}
