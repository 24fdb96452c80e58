;; How near some codes are to one other. See codes.ts. The codes begin at address 0.
(module
  (import "host" "memory" (memory 1))
  (import "host" "codeBytes" (global $codeBytes i32))
  (import "host" "stride" (global $stride i32))
  (import "host" "nodes" (global $nodes i32))
  (import "host" "nearnesses" (global $nearnesses i32))

  ;; It takes four nodes at a time, so both lists need room for three more than `count`.
  (func (export "measure") (param $node i32) (param $count i32)
    (local $size i32) (local $tail i32) (local $target i32) (local $entry i32) (local $end i32) (local $place i32)
    (local $touched i32) (local $eight v128) (local $ab v128) (local $cd v128)
    (local $a i32) (local $b i32) (local $c i32) (local $d i32)
    (local $sumsA v128) (local $sumsB v128) (local $sumsC v128) (local $sumsD v128)
    (if (i32.eqz (local.get $count)) (then (return)))
    (local.set $size (global.get $codeBytes))
    (local.set $tail (i32.sub (local.get $size) (i32.const 16)))
    (local.set $target (i32.mul (local.get $node) (local.get $size)))
    (local.set $end (i32.add (global.get $nodes) (i32.shl (local.get $count) (i32.const 2))))

    ;; WebAssembly has no prefetch. Reading both ends of every code first lets the waits for memory overlap.
    (local.set $entry (global.get $nodes))
    (loop $touch
      (local.set $a (i32.mul (i32.load (local.get $entry)) (local.get $size)))
      (local.set $touched
        (i32.add (local.get $touched)
          (i32.add (i32.load (local.get $a)) (i32.load (i32.add (local.get $a) (local.get $tail))))))
      (br_if $touch (i32.lt_u (local.tee $entry (i32.add (local.get $entry) (i32.const 4))) (local.get $end))))
    (i32.store (global.get $nearnesses) (local.get $touched))

    (local.set $entry (global.get $nodes))
    (loop $fourNodes
      (local.set $a (i32.mul (i32.load (local.get $entry)) (local.get $size)))
      (local.set $b (i32.mul (i32.load offset=4 (local.get $entry)) (local.get $size)))
      (local.set $c (i32.mul (i32.load offset=8 (local.get $entry)) (local.get $size)))
      (local.set $d (i32.mul (i32.load offset=12 (local.get $entry)) (local.get $size)))
      (local.set $sumsA (local.tee $sumsB (local.tee $sumsC (local.tee $sumsD (v128.const i32x4 0 0 0 0)))))
      (local.set $place (i32.const 0))
      (loop $eightDimensions
        (local.set $eight (v128.load8x8_s (i32.add (local.get $target) (local.get $place))))
        (local.set $sumsA (i32x4.add (local.get $sumsA)
          (i32x4.dot_i16x8_s (local.get $eight) (v128.load8x8_s (i32.add (local.get $a) (local.get $place))))))
        (local.set $sumsB (i32x4.add (local.get $sumsB)
          (i32x4.dot_i16x8_s (local.get $eight) (v128.load8x8_s (i32.add (local.get $b) (local.get $place))))))
        (local.set $sumsC (i32x4.add (local.get $sumsC)
          (i32x4.dot_i16x8_s (local.get $eight) (v128.load8x8_s (i32.add (local.get $c) (local.get $place))))))
        (local.set $sumsD (i32x4.add (local.get $sumsD)
          (i32x4.dot_i16x8_s (local.get $eight) (v128.load8x8_s (i32.add (local.get $d) (local.get $place))))))
        (br_if $eightDimensions
          (i32.lt_u (local.tee $place (i32.add (local.get $place) (i32.const 8))) (global.get $stride))))

      ;; The lanes of each sum are added up, so that one vector has the four products.
      (local.set $ab (i32x4.add
        (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $sumsA) (local.get $sumsB))
        (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $sumsA) (local.get $sumsB))))
      (local.set $cd (i32x4.add
        (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $sumsC) (local.get $sumsD))
        (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $sumsC) (local.get $sumsD))))
      (local.set $sumsA (i32x4.add
        (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23 (local.get $ab) (local.get $cd))
        (i8x16.shuffle 8 9 10 11 12 13 14 15 24 25 26 27 28 29 30 31 (local.get $ab) (local.get $cd))))

      ;; Each of these has the scales of two codes, then their terms.
      (local.set $ab (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23
        (v128.load (i32.add (local.get $a) (local.get $tail))) (v128.load (i32.add (local.get $b) (local.get $tail)))))
      (local.set $cd (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23
        (v128.load (i32.add (local.get $c) (local.get $tail))) (v128.load (i32.add (local.get $d) (local.get $tail)))))
      (v128.store (i32.add (global.get $nearnesses) (i32.sub (local.get $entry) (global.get $nodes)))
        (f32x4.add
          (f32x4.mul (f32x4.convert_i32x4_s (local.get $sumsA))
            (f32x4.mul (v128.load32_splat (i32.add (local.get $target) (local.get $tail)))
              (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23 (local.get $ab) (local.get $cd))))
          (f32x4.add (v128.load32_splat offset=4 (i32.add (local.get $target) (local.get $tail)))
            (i8x16.shuffle 8 9 10 11 12 13 14 15 24 25 26 27 28 29 30 31 (local.get $ab) (local.get $cd)))))
      (br_if $fourNodes (i32.lt_u (local.tee $entry (i32.add (local.get $entry) (i32.const 16))) (local.get $end))))))
