package dev.punctual.internal.kwik;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.TRANSPORT_PARAMETER_ERROR;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.packet.LongHeader;
import java.util.Arrays;

/**
 * The connection ID in a server's {@code preferred_address}. It has sequence number 1 and serves on
 * any path, so it counts although this client never moves to the address.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record PreferredAddress(byte[] connectionId, byte[] resetToken) {
  private static final int ADDRESSES_AND_PORTS_BYTES = 24;
  private static final int TOKEN_BYTES = 16;

  static PreferredAddress decode(byte[] parameter) throws ProtocolViolation {
    int idStart = ADDRESSES_AND_PORTS_BYTES + 1;
    int idBytes = parameter.length - idStart - TOKEN_BYTES;
    if (idBytes < 1 || idBytes > LongHeader.MAX_ID_BYTES || parameter[idStart - 1] != idBytes) {
      throw new ProtocolViolation(TRANSPORT_PARAMETER_ERROR, "preferred_address is malformed");
    }
    return new PreferredAddress(
        Arrays.copyOfRange(parameter, idStart, idStart + idBytes),
        Arrays.copyOfRange(parameter, idStart + idBytes, parameter.length));
  }
}
