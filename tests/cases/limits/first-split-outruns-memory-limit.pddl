; The first split alone takes over 300 MiB.
(define (domain dial) (:semantics forward) (:predicates (ring) (look) (pad ?t - thing)) (:functions (x) ) (:types thing)
  (:uncertain x  )
  (:visibility (public ring look) (hidden pad)  (observes ?i (x) (look)) (witnesses ?i (try) (and)))
  (:action try :effect (when (= (x) 7) (ring))) (:action look :effect (look)) (:action set :parameters (?t - thing) :effect (pad ?t)))
(define (problem dial) (:agents a b) (:objects t0 t1 t2 t3 t4 t5 t6 t7 t8 t9 t10 t11 t12 t13 t14 t15 t16 t17 t18 t19 t20 t21 t22 t23 t24 t25 t26 t27 t28 t29 t30 t31 t32 t33 t34 t35 t36 t37 t38 t39 t40 t41 t42 t43 t44 t45 t46 t47 t48 t49 t50 t51 t52 t53 t54 t55 t56 t57 t58 t59 t60 t61 t62 t63 t64 t65 t66 t67 t68 t69 t70 t71 t72 t73 t74 t75 t76 t77 t78 t79 t80 t81 t82 t83 t84 t85 t86 t87 t88 t89 t90 t91 t92 t93 t94 t95 t96 t97 t98 t99 - thing) (:ranges (x integer [0,90000]) ) (:init (= (x) 7)  ) (:goal (believes a (= (x) 7))))
