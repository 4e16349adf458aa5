package dev.punctual.fuzz.internal;

import dev.punctual.internal.http3.Http3Error;
import dev.punctual.internal.http3.RequestFields;
import java.nio.ByteBuffer;
import java.util.List;

/** A request's field section is either refused, or gives short text that cannot forge a log. */
public final class QpackFuzzer {
  private QpackFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    RequestFields fields;
    try {
      fields = RequestFields.decode(ByteBuffer.wrap(input));
    } catch (Http3Error refused) {
      return;
    }
    String text =
        fields.get(RequestFields.PATH)
            + fields.get(RequestFields.AUTHORITY)
            + fields.get(RequestFields.ORIGIN);
    EngineChecks.check(text.length() <= 2 * input.length, "text is longer than its code allows");
    EngineChecks.check(text.chars().noneMatch(Character::isISOControl), "text has a control");
  }

  static List<byte[]> seeds() {
    return Seeds.hex(
        "0000 cf d7 c1 508c f1e3c2e5f23a6ba0ab90f4ff 5f4b 0161",
        "0000 2f01 25a849e95ba97d7f 89 25a849e95bb8e8b4bf");
  }
}
