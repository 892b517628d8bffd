;; The column kernels. `deno task build:kernels` assembles this file into kernel_bytes.ts.
;;
;; Addresses are byte offsets into the memory of one table. $bytes is a positive multiple of 32,
;; two vectors a turn; the scalar twin in kernels.ts finishes the rest.
(module
  (import "table" "memory" (memory 0 65536))

  (func (export "addScaled") (param $at i32) (param $bytes i32) (param $from i32) (param $factor f32)
    (local $end i32) (local $f v128)
    (local.set $end (i32.add (local.get $at) (local.get $bytes)))
    (local.set $f (f32x4.splat (local.get $factor)))
    (loop $next
      (v128.store (local.get $at)
        (f32x4.add (v128.load (local.get $at))
          (f32x4.mul (v128.load (local.get $from)) (local.get $f))))
      (v128.store offset=16 (local.get $at)
        (f32x4.add (v128.load offset=16 (local.get $at))
          (f32x4.mul (v128.load offset=16 (local.get $from)) (local.get $f))))
      (local.set $from (i32.add (local.get $from) (i32.const 32)))
      (br_if $next
        (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 32))) (local.get $end)))))

  (func (export "scale") (param $at i32) (param $bytes i32) (param $factor f32)
    (local $end i32) (local $f v128)
    (local.set $end (i32.add (local.get $at) (local.get $bytes)))
    (local.set $f (f32x4.splat (local.get $factor)))
    (loop $next
      (v128.store (local.get $at)
        (f32x4.mul (v128.load (local.get $at)) (local.get $f)))
      (v128.store offset=16 (local.get $at)
        (f32x4.mul (v128.load offset=16 (local.get $at)) (local.get $f)))
      (br_if $next
        (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 32))) (local.get $end)))))

  (func (export "offset") (param $at i32) (param $bytes i32) (param $amount f32)
    (local $end i32) (local $a v128)
    (local.set $end (i32.add (local.get $at) (local.get $bytes)))
    (local.set $a (f32x4.splat (local.get $amount)))
    (loop $next
      (v128.store (local.get $at)
        (f32x4.add (v128.load (local.get $at)) (local.get $a)))
      (v128.store offset=16 (local.get $at)
        (f32x4.add (v128.load offset=16 (local.get $at)) (local.get $a)))
      (br_if $next
        (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 32))) (local.get $end)))))

  ;; pmax and pmin are plain comparisons, so NaN and the sign of zero pass through as in the twin.
  (func (export "clamp") (param $at i32) (param $bytes i32) (param $min f32) (param $max f32)
    (local $end i32) (local $low v128) (local $high v128)
    (local.set $end (i32.add (local.get $at) (local.get $bytes)))
    (local.set $low (f32x4.splat (local.get $min)))
    (local.set $high (f32x4.splat (local.get $max)))
    (loop $next
      (v128.store (local.get $at)
        (f32x4.pmin (f32x4.pmax (v128.load (local.get $at)) (local.get $low))
          (local.get $high)))
      (v128.store offset=16 (local.get $at)
        (f32x4.pmin (f32x4.pmax (v128.load offset=16 (local.get $at)) (local.get $low))
          (local.get $high)))
      (br_if $next
        (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 32))) (local.get $end))))))
