package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.codec.CodecException;
import java.awt.Color;
import java.awt.Dimension;
import java.awt.FlowLayout;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import javax.swing.JButton;
import javax.swing.JOptionPane;
import javax.swing.JPanel;

/** The buttons under the tiles. */
final class Controls extends JPanel {
  private static final Color PLAIN = new Color(0x2d3340);
  private static final Color ALERT = new Color(0xb3372f);

  Controls(Capture capture, boolean mayShare, Runnable onLeave) {
    super(new FlowLayout(FlowLayout.CENTER, 10, 10));
    setBackground(new Color(0x0d0f14));
    capture.microphone.ifPresent(
        track -> addSwitch("Mute", "Unmute", 'M', track::isMuted, track::setMuted));
    capture.camera.ifPresent(
        track -> addSwitch("Camera off", "Camera on", 'C', track::isMuted, track::setMuted));
    if (mayShare) {
      addSwitch("Share screen", "Stop sharing", 'S', capture::isSharing, capture::setSharing);
    }
    addButton("Leave", 'L').addActionListener(event -> onLeave.run());
  }

  private void addSwitch(
      String whenOff, String whenOn, char key, BooleanSupplier isOn, Consumer<Boolean> set) {
    JButton button = addButton(whenOff, key);
    Runnable showState =
        () -> {
          button.setText(isOn.getAsBoolean() ? whenOn : whenOff);
          button.setBackground(isOn.getAsBoolean() ? ALERT : PLAIN);
        };
    showState.run();
    button.addActionListener(
        event -> {
          try {
            set.accept(!isOn.getAsBoolean());
          } catch (CodecException e) {
            JOptionPane.showMessageDialog(this, e.getMessage());
          }
          showState.run();
        });
  }

  private JButton addButton(String label, char key) {
    JButton button = new JButton(label);
    button.setMnemonic(key);
    button.setPreferredSize(new Dimension(140, 36));
    button.setBackground(PLAIN);
    button.setForeground(Color.WHITE);
    button.setBorderPainted(false);
    button.setOpaque(true);
    add(button);
    return button;
  }
}
