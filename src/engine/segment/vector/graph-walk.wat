;; Walks one level of a graph toward a target. See graph-searcher.ts.
;;
;; The beam lists the nodes in the running, nearest first. An entry is 8 bytes: the node, then its nearness. The node's
;; top bit is set if the filter bars it, and the next bit once its neighbours have been looked at.
(module
  (import "host" "memory" (memory 1))
  (import "host" "measure" (func $measure (param $target i32) (param $count i32)))
  (import "host" "lists" (global $lists i32))
  (import "host" "starts" (global $starts i32))
  (import "host" "marks" (global $marks i32))
  (import "host" "allowed" (global $allowed i32))
  (import "host" "nodes" (global $nodes i32))
  (import "host" "nearnesses" (global $nearnesses i32))
  (import "host" "beam" (global $beam i32))

  ;; Lists in `nodes` the neighbours that lack the mark, marks them, and returns how many they are. Every neighbour is
  ;; written, and the count moves on only for a new one: a branch here would often be mispredicted.
  (func $takeUnseen (param $node i32) (param $listOffset i32) (param $mark i32) (result i32)
    (local $entry i32) (local $last i32) (local $to i32) (local $flag i32)
    (local.set $entry (i32.add (global.get $lists) (i32.shl
      (i32.add (local.get $listOffset) (i32.load (i32.add (global.get $starts) (i32.shl (local.get $node) (i32.const 2)))))
      (i32.const 2))))
    (local.set $last (i32.add (local.get $entry) (i32.shl (i32.load (local.get $entry)) (i32.const 2))))
    (if (i32.eq (local.get $entry) (local.get $last)) (then (return (i32.const 0))))
    (local.set $to (global.get $nodes))
    (loop $neighbour
      (local.set $node (i32.load (local.tee $entry (i32.add (local.get $entry) (i32.const 4)))))
      (local.set $flag (i32.add (global.get $marks) (local.get $node)))
      (i32.store (local.get $to) (local.get $node))
      (local.set $to (i32.add (local.get $to) (i32.shl (i32.ne (i32.load8_u (local.get $flag)) (local.get $mark)) (i32.const 2))))
      (i32.store8 (local.get $flag) (local.get $mark))
      (br_if $neighbour (i32.ne (local.get $entry) (local.get $last))))
    (i32.shr_u (i32.sub (local.get $to) (global.get $nodes)) (i32.const 2)))

  ;; Leaves in the beam the `width` nearest allowed nodes that it can reach, among barred ones, and returns the beam's
  ;; length. It gives up, and returns 0, rather than let that pass `room`.
  (func (export "explore")
    (param $target i32) (param $node i32) (param $listOffset i32) (param $mark i32)
    (param $width i32) (param $isFiltered i32) (param $room i32) (result i32)
    (local $count i32) (local $place i32) (local $nearness f32) (local $at i32)
    ;; Once `width` nodes are kept, one that is no nearer than the last of them is of no use.
    (local $kept i32) (local $bar f32)
    ;; Addresses in the beam. All the entries before `next` have had their turn.
    (local $first i32) (local $next i32) (local $end i32)
    (local.set $first (local.tee $next (local.tee $end (global.get $beam))))
    (local.set $room (i32.add (local.get $first) (i32.shl (local.get $room) (i32.const 3))))
    (local.set $bar (f32.const -inf))
    (i32.store (global.get $nodes) (local.get $node))
    (i32.store8 (i32.add (global.get $marks) (local.get $node)) (local.get $mark))
    (local.set $count (i32.const 1))

    (loop $turn
      (call $measure (local.get $target) (local.get $count))
      (local.set $place (i32.const 0))
      (block $offered (loop $offer
        (br_if $offered (i32.eq (local.get $place) (i32.shl (local.get $count) (i32.const 2))))
        (local.set $nearness (f32.load (i32.add (global.get $nearnesses) (local.get $place))))
        (local.set $node (i32.load (i32.add (global.get $nodes) (local.get $place))))
        (local.set $place (i32.add (local.get $place) (i32.const 4)))
        (br_if $offer (i32.and (f32.le (local.get $nearness) (local.get $bar)) (i32.eq (local.get $kept) (local.get $width))))
        (if (i32.eq (local.get $end) (local.get $room)) (then (return (i32.const 0))))

        (if (local.get $isFiltered) (then
          (local.set $at (i32.load8_u (i32.add (global.get $allowed) (i32.shr_u (local.get $node) (i32.const 3)))))
          (if (i32.eqz (i32.and (local.get $at) (i32.shl (i32.const 1) (i32.and (local.get $node) (i32.const 7)))))
            (then (local.set $node (i32.or (local.get $node) (i32.const 0x80000000)))))))
        (local.set $kept (i32.add (local.get $kept) (i32.ge_s (local.get $node) (i32.const 0))))

        ;; The entries that are less near move back by one: four at a time, then singly.
        (local.set $at (local.get $end))
        (block $near (loop $four
          (br_if $near (i32.lt_u (i32.sub (local.get $at) (local.get $first)) (i32.const 32)))
          (br_if $near (f32.ge (f32.load (i32.sub (local.get $at) (i32.const 28))) (local.get $nearness)))
          (local.set $at (i32.sub (local.get $at) (i32.const 32)))
          (v128.store offset=24 (local.get $at) (v128.load offset=16 (local.get $at)))
          (v128.store offset=8 (local.get $at) (v128.load (local.get $at)))
          (br $four)))
        (block $there (loop $one
          (br_if $there (i32.eq (local.get $at) (local.get $first)))
          (br_if $there (f32.ge (f32.load (i32.sub (local.get $at) (i32.const 4))) (local.get $nearness)))
          (local.set $at (i32.sub (local.get $at) (i32.const 8)))
          (i64.store offset=8 (local.get $at) (i64.load (local.get $at)))
          (br $one)))
        (i32.store (local.get $at) (local.get $node))
        (f32.store offset=4 (local.get $at) (local.get $nearness))
        (local.set $end (i32.add (local.get $end) (i32.const 8)))
        (local.set $next (select (local.get $at) (local.get $next) (i32.lt_u (local.get $at) (local.get $next))))
        (br_if $offer (i32.lt_u (local.get $kept) (local.get $width)))

        ;; A full beam ends with the last node that is kept.
        (if (i32.gt_u (local.get $kept) (local.get $width)) (then
          (local.set $kept (local.get $width))
          (local.set $end (i32.sub (local.get $end) (i32.const 8)))))
        (loop $barred
          (if (i32.lt_s (i32.load (i32.sub (local.get $end) (i32.const 8))) (i32.const 0)) (then
            (local.set $end (i32.sub (local.get $end) (i32.const 8)))
            (br $barred))))
        (local.set $bar (f32.load (i32.sub (local.get $end) (i32.const 4))))
        (br $offer)))

      (loop $passOver
        (if (i32.ge_u (local.get $next) (local.get $end))
          (then (return (i32.shr_u (i32.sub (local.get $end) (local.get $first)) (i32.const 3)))))
        (local.set $at (local.get $next))
        (local.set $next (i32.add (local.get $next) (i32.const 8)))
        (br_if $passOver (i32.and (local.tee $node (i32.load (local.get $at))) (i32.const 0x40000000))))
      (i32.store (local.get $at) (i32.or (local.get $node) (i32.const 0x40000000)))
      (local.set $count
        (call $takeUnseen (i32.and (local.get $node) (i32.const 0x3fffffff)) (local.get $listOffset) (local.get $mark)))
      (br $turn))
    (unreachable)))
