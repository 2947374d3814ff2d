interface Signal { at: number }
interface Click extends Signal { button: string }

function listen(handler: (signal: Signal) => void) { handler({ at: 0 }); }
listen((click: Click) => click.button.toUpperCase());
