;; The loops that vector search spends its time in. `node scripts/generate-vector-kernel.mjs` assembles this file.
;; Vectors are floats, padded with zeros to a multiple of eight. Two sums run side by side, so that one addition need
;; not wait for the one before.
(module
  (import "host" "memory" (memory 1))

  (func $total (param $first v128) (param $second v128) (result f32)
    (local $lanes v128)
    (local.set $lanes (f32x4.add (local.get $first) (local.get $second)))
    (f32.add
      (f32.add (f32x4.extract_lane 0 (local.get $lanes)) (f32x4.extract_lane 1 (local.get $lanes)))
      (f32.add (f32x4.extract_lane 2 (local.get $lanes)) (f32x4.extract_lane 3 (local.get $lanes)))))

  (func (export "dot") (param $left i32) (param $right i32) (param $bytes i32) (result f32)
    (local $end i32) (local $first v128) (local $second v128)
    (local.set $end (i32.add (local.get $left) (local.get $bytes)))
    (loop $eight
      (local.set $first
        (f32x4.add (local.get $first) (f32x4.mul (v128.load (local.get $left)) (v128.load (local.get $right)))))
      (local.set $second
        (f32x4.add (local.get $second)
          (f32x4.mul (v128.load offset=16 (local.get $left)) (v128.load offset=16 (local.get $right)))))
      (local.set $right (i32.add (local.get $right) (i32.const 32)))
      (br_if $eight (i32.ne (local.tee $left (i32.add (local.get $left) (i32.const 32))) (local.get $end))))
    (call $total (local.get $first) (local.get $second)))

  ;; Negated, so that for both functions a greater result means a nearer vector.
  (func (export "negatedSquareDistance") (param $left i32) (param $right i32) (param $bytes i32) (result f32)
    (local $end i32) (local $first v128) (local $second v128) (local $gap v128)
    (local.set $end (i32.add (local.get $left) (local.get $bytes)))
    (loop $eight
      (local.set $gap (f32x4.sub (v128.load (local.get $left)) (v128.load (local.get $right))))
      (local.set $first (f32x4.add (local.get $first) (f32x4.mul (local.get $gap) (local.get $gap))))
      (local.set $gap (f32x4.sub (v128.load offset=16 (local.get $left)) (v128.load offset=16 (local.get $right))))
      (local.set $second (f32x4.add (local.get $second) (f32x4.mul (local.get $gap) (local.get $gap))))
      (local.set $right (i32.add (local.get $right) (i32.const 32)))
      (br_if $eight (i32.ne (local.tee $left (i32.add (local.get $left) (i32.const 32))) (local.get $end))))
    (f32.neg (call $total (local.get $first) (local.get $second))))

  ;; Measures the codes that `nodes` lists against the target's: see coded-space.ts. A code's last 16 bytes begin with its
  ;; scale and its term.
  (func (export "measureCodes") (param $target i32) (param $size i32) (param $nodes i32) (param $results i32) (param $count i32)
    (local $targetEnd i32) (local $left i32) (local $right i32) (local $touched i32) (local $sums v128)
    (local.set $target (i32.mul (local.get $target) (local.get $size)))
    (local.set $targetEnd (i32.sub (i32.add (local.get $target) (local.get $size)) (i32.const 16)))
    (if (i32.eqz (local.get $count)) (then (return)))
    ;; WebAssembly has no prefetch. Reading both ends of every code first lets the waits for memory overlap.
    (local.set $left (i32.add (local.get $nodes) (i32.shl (local.get $count) (i32.const 2))))
    (loop $touch
      (local.set $right
        (i32.mul (i32.load (local.tee $left (i32.sub (local.get $left) (i32.const 4)))) (local.get $size)))
      (local.set $touched
        (i32.add (local.get $touched)
          (i32.add
            (i32.load (local.get $right))
            (i32.load (i32.sub (i32.add (local.get $right) (local.get $size)) (i32.const 16))))))
      (br_if $touch (i32.ne (local.get $left) (local.get $nodes))))
    (i32.store (local.get $results) (local.get $touched))
    (loop $node
      (local.set $left (local.get $target))
      (local.set $right (i32.mul (i32.load (local.get $nodes)) (local.get $size)))
      (local.set $sums (v128.const i32x4 0 0 0 0))
      (loop $sixteen
        (local.set $sums
          (i32x4.add (local.get $sums)
            (i32x4.add
              (i32x4.dot_i16x8_s (v128.load8x8_s (local.get $left)) (v128.load8x8_s (local.get $right)))
              (i32x4.dot_i16x8_s (v128.load8x8_s offset=8 (local.get $left)) (v128.load8x8_s offset=8 (local.get $right))))))
        (local.set $right (i32.add (local.get $right) (i32.const 16)))
        (br_if $sixteen (i32.ne (local.tee $left (i32.add (local.get $left) (i32.const 16))) (local.get $targetEnd))))
      (f32.store (local.get $results)
        (f32.add
          (f32.mul
            (f32.convert_i32_s
              (i32.add
                (i32.add (i32x4.extract_lane 0 (local.get $sums)) (i32x4.extract_lane 1 (local.get $sums)))
                (i32.add (i32x4.extract_lane 2 (local.get $sums)) (i32x4.extract_lane 3 (local.get $sums)))))
            (f32.mul (f32.load (local.get $left)) (f32.load (local.get $right))))
          (f32.add (f32.load offset=4 (local.get $left)) (f32.load offset=4 (local.get $right)))))
      (local.set $nodes (i32.add (local.get $nodes) (i32.const 4)))
      (local.set $results (i32.add (local.get $results) (i32.const 4)))
      (br_if $node (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))))
