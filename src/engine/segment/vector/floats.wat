;; How near two vectors of floats are, given their addresses. They are padded with zeros to a multiple of eight. Two
;; sums run side by side, so that one addition need not wait for the one before.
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
    (f32.neg (call $total (local.get $first) (local.get $second)))))
