;; Lists the documents whose value is in a range. See range-scan.ts.
(module
  (import "host" "memory" (memory 1))
  (import "host" "values" (global $values i32))
  (import "host" "docs" (global $docs i32))
  (import "host" "places" (global $places i32))

  ;; Takes `count` values, a multiple of four, of the documents from `first` on. Returns how many it has listed.
  (func (export "scan") (param $first i32) (param $count i32) (param $min f64) (param $max f64) (result i32)
    (local $from i32) (local $end i32) (local $to i32) (local $table i32) (local $inRange i32)
    (local $mins v128) (local $maxes v128) (local $pair v128) (local $nextPair v128) (local $doc v128)
    (local.set $from (global.get $values))
    (local.set $end (i32.add (local.get $from) (i32.shl (local.get $count) (i32.const 3))))
    (local.set $to (global.get $docs))
    (local.set $table (global.get $places))
    (local.set $mins (f64x2.splat (local.get $min)))
    (local.set $maxes (f64x2.splat (local.get $max)))
    (local.set $doc (i32x4.splat (local.get $first)))
    (loop $four
      (local.set $pair (v128.load (local.get $from)))
      (local.set $nextPair (v128.load offset=16 (local.get $from)))
      (local.set $inRange (i32.or
        (i64x2.bitmask
          (v128.and (f64x2.ge (local.get $pair) (local.get $mins)) (f64x2.le (local.get $pair) (local.get $maxes))))
        (i32.shl
          (i64x2.bitmask
            (v128.and (f64x2.ge (local.get $nextPair) (local.get $mins)) (f64x2.le (local.get $nextPair) (local.get $maxes))))
          (i32.const 2))))
      ;; Four documents are written, with those in range first, and the list grows by those alone.
      (v128.store (local.get $to)
        (i32x4.add (local.get $doc) (v128.load (i32.add (local.get $table) (i32.shl (local.get $inRange) (i32.const 4))))))
      (local.set $to (i32.add (local.get $to) (i32.shl (i32.popcnt (local.get $inRange)) (i32.const 2))))
      (local.set $doc (i32x4.add (local.get $doc) (v128.const i32x4 4 4 4 4)))
      (br_if $four (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 32))) (local.get $end))))
    (i32.shr_u (i32.sub (local.get $to) (global.get $docs)) (i32.const 2))))
