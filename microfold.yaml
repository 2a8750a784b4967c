# This project's own gate. After an intended change, `npm run regress -- --update` records it.
format: 1
cases:
  - {
      kernel: kernels/portable-audio.sfg,
      targets: audio,
      budget: 58,
      input: kernels/portable-audio.in,
      expect: kernels/portable-audio.out,
    }
  - { kernel: kernels/portable-audio.sfg, targets: audio, budget: 63, stages: 1 }
  - { kernel: kernels/fir.sfg, targets: [audio, mac24, voice], input: kernels/fir.in, expect: kernels/fir.out }
  - {
      kernel: kernels/echo.sfg,
      targets: [audio, mac24, minimal, vliw],
      input: kernels/echo.in,
      expect: kernels/echo.out,
    }
  - {
      kernel: kernels/level.sfg,
      targets: [audio, minimal, vliw, voice],
      input: kernels/level.in,
      expect: kernels/level.out,
    }
  - { kernel: kernels/ewf.sfg, targets: [vliw, voice] }
  - { kernel: kernels/g711-ulaw-encode.sfg, targets: [vliw, voice] }
  - { kernel: kernels/g722-encode.sfg, targets: [vliw, voice] }
  - { kernel: kernels/dspstone/n-biquads.sfg, targets: [audio, minimal, vliw, voice] }
  - { kernel: kernels/q23/fir64.sfg, targets: audio }
