const BUTTONS: Partial<Record<string, number>> = {
  KeyW: 1,
  ArrowUp: 1,
  KeyS: 2,
  ArrowDown: 2,
  KeyA: 4,
  ArrowLeft: 4,
  KeyD: 8,
  ArrowRight: 8,
  Space: 16,
  Pointer: 16,
};

const MESSAGE_BYTES = 17;

/** The keyboard and the pointer. Their whole state is sent whenever it changes. */
export class Controls {
  private readonly held = new Set<string>();
  private aim = { x: 0.5, y: 0.25 };
  private nextId = 0;

  constructor(
    screen: HTMLElement,
    private readonly send: (inputId: number, message: Uint8Array) => void,
  ) {
    for (const type of ["keydown", "keyup"] as const) {
      addEventListener(type, (event) => {
        const shortcut = type === "keydown" && (event.ctrlKey || event.metaKey || event.altKey);
        if (!BUTTONS[event.code] || shortcut) return;
        event.preventDefault();
        if (!event.repeat) this.hold(event.code, type === "keydown");
      });
    }
    for (const type of ["pointerdown", "pointermove", "pointerup", "pointerleave"] as const) {
      screen.addEventListener(type, (event) => {
        this.aim = {
          x: event.offsetX / screen.clientWidth,
          y: event.offsetY / screen.clientHeight,
        };
        this.hold("Pointer", type !== "pointerleave" && event.buttons !== 0);
      });
    }
    addEventListener("blur", () => {
      this.held.clear();
      this.sendState();
    });
  }

  private hold(code: string, down: boolean): void {
    if (down) this.held.add(code);
    else this.held.delete(code);
    this.sendState();
  }

  private sendState(): void {
    const message = new DataView(new ArrayBuffer(MESSAGE_BYTES));
    message.setBigInt64(0, BigInt(this.nextId));
    message.setUint8(
      8,
      [...this.held].reduce((all, code) => all | (BUTTONS[code] ?? 0), 0),
    );
    message.setFloat32(9, this.aim.x);
    message.setFloat32(13, this.aim.y);
    this.send(this.nextId++, new Uint8Array(message.buffer));
  }
}
