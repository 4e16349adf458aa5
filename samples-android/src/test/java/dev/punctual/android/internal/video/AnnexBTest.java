package dev.punctual.android.internal.video;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.Test;

public class AnnexBTest {
  @Test
  public void findsTheSetsAmongOtherUnitsWithEitherStartCode() {
    assertThat(sets("0000000109f0" + "0000016742" + "0000000168ce" + "0000010605" + "0000016588"))
        .isEqualTo("000000016742" + "0000000168ce");
    assertThat(sets("000000016742" + "00000168ce")).isEqualTo("000000016742" + "0000000168ce");
  }

  @Test
  public void findsNoneInPicturesOrScraps() {
    for (String frame : new String[] {"", "00", "000001", "6742", "0000016588" + "0000016742"}) {
      assertThat(sets(frame)).as(frame).isEmpty();
    }
  }

  private static String sets(String frame) {
    return HexFormat.of().formatHex(AnnexB.parameterSets(HexFormat.of().parseHex(frame)));
  }
}
